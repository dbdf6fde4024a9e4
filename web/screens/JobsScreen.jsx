/** @import {Job} from "../types.js" */

import { Ellipsis, Plus } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import datum from "../../examples/datum/job.json";
import day from "../../examples/day/job.json";
import station from "../../examples/free-station/job.json";
import plane from "../../examples/plane/job.json";
import { dated, say, sayAs, sayMany } from "../language/say.js";
import { freeName, newJob } from "../model.js";
import { device, setDevice } from "../state/device.js";
import { changesElsewhere, draftOf } from "../state/job.js";
import {
  addAndOpen,
  addJob,
  backUp,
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
import { Field, FileButton, Fold, IconButton, Segments } from "../widgets/fields.jsx";
import { Sheet } from "../widgets/Sheet.jsx";
import { Message } from "../widgets/verdict.jsx";
import { DeviceCard } from "./DeviceCard.jsx";

/** @typedef {Awaited<ReturnType<typeof listJobs>>[number]} Listed */

const units = () => ({ "dd.mmss": "DD.MMSS", deg: say("Degrees"), gon: say("Gon") });
/** @returns {[string, string, unknown, string?][]} */
const examples = () => [
  [say("Open example"), say("A free station on three sights"), station],
  [say("A day's survey"), say("Six set-ups and a traverse"), day, "survey"],
  [say("Plane transformation"), say("A Helmert fit with blunders"), plane],
  [say("GNSS to grid"), say("Vectors, then a datum change"), datum],
];

export function JobsScreen() {
  const [entries, setEntries] = useState(/** @type {Listed[]} */ ([]));
  const [chosen, setChosen] = useState(/** @type {Listed | null} */ (null));
  const [erasing, setErasing] = useState("");
  const refresh = () =>
    listJobs().then(setEntries, () =>
      warn(
        say(
          "The browser's storage cannot be reached, so jobs cannot be kept. Leave private or Lockdown Mode, or reload.",
        ),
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
        { angles: device.value.angles },
      ),
      "points",
    );

  return (
    <div class="page">
      <div class="stack">
        <section class="card stack welcome">
          {!live.length && <h2 class="display">{say("Find your station, and check it")}</h2>}
          {!live.length && (
            <p class="muted">
              {say("Free stations, a day's survey and coordinate transformations, computed on this device.")}
            </p>
          )}
          <div class="bar">
            <button type="button" class="primary" onClick={create}>
              <Plus /> {say("New job")}
            </button>
            <span class="bar unbroken">
              <span class="muted" aria-hidden="true">
                {sayAs("New job, in degrees or gon", "in")}
              </span>
              <Segments
                label={say("Angle unit of new jobs")}
                value={device.value.angles}
                choices={units()}
                onChange={(angles) => setDevice({ angles })}
              />
            </span>
          </div>
          <div class="bar">
            <FileButton label={say("Open a field file")} onFile={(file) => startWithFile(file).catch(warn)} />
            <FileButton label={say("Import job")} onFile={importJobFile} />
          </div>
        </section>
        {live.length > 0 && (
          <section class="card stack">
            <h2>{say("Jobs")}</h2>
            {!device.value.backup && live.some(({ outline }) => !outline.name.startsWith("Example")) && (
              <Message severity="note">
                <div class="bar">
                  <p class="grow">{say("Your jobs are kept only in this browser.")}</p>
                  <button type="button" onClick={() => backUp().catch(warn)}>
                    {say("Back them up")}
                  </button>
                </div>
              </Message>
            )}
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
                        ? sayMany("{count} station", "{count} stations", stations.length)
                        : sayMany("{count} transformation", "{count} transformations", transformations.length)}{" "}
                      · {dated(entry.modified, { dateStyle: "short", timeStyle: "short" })}
                    </span>
                  </a>
                  <IconButton
                    quiet
                    label={say("More for {name}", { name })}
                    icon={Ellipsis}
                    onClick={() => setChosen(entry)}
                  />
                </div>
              );
            })}
          </section>
        )}
        <section class="card stack">
          <h2>{say("Examples")}</h2>
          <div class="examples">
            {examples().map(([title, about, example, screen]) => (
              <div key={title} class="tile">
                <button type="button" onClick={() => addAndOpen(/** @type {Job} */ (example), screen)}>
                  {title}
                </button>
                <span class="muted">{about}</span>
              </div>
            ))}
          </div>
        </section>
        {deleted.length > 0 && (
          <Fold name="deleted" title={say("Deleted jobs ({number})", { number: deleted.length })}>
            {deleted.map(({ id, outline }) => (
              <div key={id} class="bar">
                <span class="grow">{outline.name}</span>
                <button type="button" onClick={() => changeJob(id, { deleted: false })}>
                  {say("Restore")}
                </button>
                <button
                  type="button"
                  class="danger"
                  onClick={() => (erasing === id ? erase(id).then(refresh, warn) : setErasing(id))}
                >
                  {erasing === id ? say("Erase permanently?") : say("Erase")}
                </button>
              </div>
            ))}
          </Fold>
        )}
        <DeviceCard hasJobs={live.length > 0} />
        {chosen && <JobMenu entry={chosen} onClose={() => setChosen(null)} />}
      </div>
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
    tell(say("Deleted {name}", { name: outline.name }), say("Undo"), () => changeJob(id, { deleted: false }));
  }
  return (
    <Sheet title={outline.name} onClose={onClose}>
      <Field label={say("Job name")} value={name} onInput={setName} />
      <div class="bar">
        <button
          type="button"
          class="primary"
          disabled={!name.trim()}
          onClick={withJob(() => changeJob(id, { name: name.trim() }))}
        >
          {say("Rename")}
        </button>
        <button type="button" onClick={withJob((job) => addJob({ ...job, name: `${job.name} (copy)` }))}>
          {say("Duplicate")}
        </button>
        <button type="button" onClick={withJob(exportJob)}>
          {say("Export")}
        </button>
        <button type="button" class="danger" onClick={withJob(remove)}>
          {say("Delete")}
        </button>
      </div>
    </Sheet>
  );
}
