/** @import {Job} from "../model.js" */
import { useEffect, useState } from "preact/hooks";
import datum from "../../examples/datum/job.json";
import day from "../../examples/day/job.json";
import station from "../../examples/free-station/job.json";
import plane from "../../examples/plane/job.json";
import { counted, freeName, newJob } from "../model.js";
import { changesElsewhere, draftOf } from "../state/job.js";
import {
  addAndOpen,
  addJob,
  changeJob,
  erase,
  exportJob,
  importJobFile,
  listJobs,
  startWithFile,
} from "../state/jobs.js";
import { tell, warn } from "../state/notices.js";
import { addressOf } from "../state/route.js";
import { saving } from "../storage/saving.js";
import { Dialog } from "../widgets/Dialog.jsx";
import { Field, FileButton, Fold } from "../widgets/fields.jsx";
import { DeviceCard } from "./DeviceCard.jsx";

/** @typedef {Awaited<ReturnType<typeof listJobs>>[number]} Listed */

/** @type {(example: unknown, screen?: string) => void} */
const open = (example, screen) => addAndOpen(/** @type {Job} */ (example), screen);

export function JobsScreen() {
  const [entries, setEntries] = useState(/** @type {Listed[]} */ ([]));
  const [chosen, setChosen] = useState(/** @type {Listed | null} */ (null));
  const [erasing, setErasing] = useState("");
  const refresh = () =>
    listJobs().then(setEntries, () =>
      warn(
        "The browser's storage cannot be reached, so jobs cannot be kept. Leave private or Lockdown Mode, or reload.",
      ),
    );
  useEffect(() => void refresh(), [saving.value, changesElsewhere.value]);
  const [live, deleted] = [entries.filter((entry) => !entry.deleted), entries.filter((entry) => entry.deleted)];
  const create = () =>
    addAndOpen(
      newJob(
        freeName(
          "Job ",
          entries.map(({ outline }) => outline),
        ),
      ),
      "points",
    );

  return (
    <div class="page stack">
      <section class="card stack welcome">
        <h2>Where do I stand, and can I trust it?</h2>
        <p>
          Free stations and coordinate transformations, computed on this device. Start a job, or see how it works with
          three sights.
        </p>
        <div class="bar">
          <button type="button" class="primary" onClick={create}>
            New job
          </button>
          <button type="button" onClick={() => open(station)}>
            Open example
          </button>
          <FileButton label="Open a field file" onFile={(file) => startWithFile(file).catch(warn)} />
          <FileButton label="Import job" onFile={importJobFile} />
        </div>
        <div class="bar">
          <span class="muted">More to try:</span>
          <button type="button" class="link" onClick={() => open(day, "survey")}>
            A day's survey
          </button>
          <button type="button" class="link" onClick={() => open(plane)}>
            Plane transformation
          </button>
          <button type="button" class="link" onClick={() => open(datum)}>
            GNSS to grid
          </button>
        </div>
      </section>
      {live.length > 0 && (
        <section class="card stack">
          <h2>Jobs</h2>
          {live.map((entry) => {
            const { name, stations, transformations } = entry.outline;
            return (
              <div key={entry.id} class="bar unbroken">
                <a
                  class="tile grow"
                  href={addressOf({
                    job: entry.id,
                    screen: stations.length || !transformations.length ? "station" : "transform",
                  })}
                >
                  <strong>{name}</strong>
                  <span class="muted">
                    {stations.length || !transformations.length
                      ? counted(stations.length, "station")
                      : counted(transformations.length, "transformation")}{" "}
                    · {new Date(entry.modified).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}
                  </span>
                </a>
                <button type="button" class="icon" aria-label={`More for ${name}`} onClick={() => setChosen(entry)}>
                  ⋯
                </button>
              </div>
            );
          })}
        </section>
      )}
      {deleted.length > 0 && (
        <Fold name="deleted" title={`Deleted jobs (${deleted.length})`}>
          {deleted.map(({ id, outline }) => (
            <div key={id} class="bar">
              <span class="grow">{outline.name}</span>
              <button type="button" onClick={() => changeJob(id, { deleted: false })}>
                Restore
              </button>
              <button
                type="button"
                class="danger"
                onClick={() => (erasing === id ? erase(id).then(refresh, warn) : setErasing(id))}
              >
                {erasing === id ? "Sure? This is final" : "Erase"}
              </button>
            </div>
          ))}
        </Fold>
      )}
      <DeviceCard hasJobs={live.length > 0} />
      {chosen && <JobMenu entry={chosen} onClose={() => setChosen(null)} />}
    </div>
  );
}

/** @param {{entry: Listed, onClose: () => void}} props */
function JobMenu({ entry: { id, outline }, onClose }) {
  const [name, setName] = useState(outline.name);
  /** @param {(job: Job) => unknown} act */
  const withJob = (act) => () =>
    draftOf(id)
      .then((draft) => draft && act(draft.job))
      .then(onClose, warn);
  async function remove() {
    await changeJob(id, { deleted: true });
    tell(`Deleted ${outline.name}`, "Undo", () => changeJob(id, { deleted: false }));
  }
  return (
    <Dialog title={outline.name} onClose={onClose}>
      <Field label="Job name" value={name} onInput={setName} />
      <div class="bar">
        <button
          type="button"
          class="primary"
          disabled={!name.trim()}
          onClick={withJob(() => changeJob(id, { name: name.trim() }))}
        >
          Rename
        </button>
        <button type="button" onClick={withJob((job) => addJob({ ...job, name: `${job.name} (copy)` }))}>
          Duplicate
        </button>
        <button type="button" onClick={withJob(exportJob)}>
          Export
        </button>
        <button type="button" class="danger" onClick={withJob(remove)}>
          Delete
        </button>
      </div>
    </Dialog>
  );
}
