/** @import {Job, Transformation, TransformationType} from "../../model.js" */
import { useState } from "preact/hooks";
import { counted, freeName, newId, withRecord } from "../../model.js";
import { ask, startSolver } from "../../solver/client.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { edit, editAndTell, opened } from "../../state/job.js";
import { warn } from "../../state/notices.js";
import { addressOf, go, route } from "../../state/route.js";
import { Blocks, Findings, Message, SectionFolds, WorkingFold } from "../../widgets/blocks.jsx";
import { Dialog } from "../../widgets/Dialog.jsx";
import { Fold, isOpen } from "../../widgets/fields.jsx";
import { Plan } from "../../widgets/Plan.jsx";
import { DeleteButton, ImportButton, NameField, Progress, RecordBar } from "../../widgets/RecordBar.jsx";
import { Form, systemOf } from "./Form.jsx";
import { Pairs } from "./Pairs.jsx";

/** @type {Record<TransformationType, [string, string, string]>} the stem of its name, its title, and what it is for */
const TYPES = {
  fit: ["Fit ", "Fit two lists", "Helmert, rigid, affine or 3D, on their common points"],
  apply: ["Parameters ", "Apply known parameters", "Typed in or saved from a fit, in either direction"],
  convert: [
    "Conversion ",
    "Convert coordinates",
    "Geocentric, geographic and grid, with a known datum shift if need be",
  ],
  datum: ["Datum ", "Fit a datum change", "From GNSS coordinates into the state grid, on common points"],
  network: ["Network ", "Adjust GNSS vectors", "A network of vectors on one or more fixed points"],
};

/** @param {Partial<Transformation> & {type: TransformationType}} fields */
function add(fields) {
  const id = newId();
  edit("New transformation", (job) =>
    withRecord(job, "transformations", { id, name: freeName(TYPES[fields.type][0], job.transformations), ...fields }),
  );
  go({ record: id });
}

/** @param {{onChosen?: () => void}} props */
const Types = ({ onChosen }) => (
  <>
    {Object.entries(TYPES).map(([type, [, title, purpose]]) => (
      <button
        key={type}
        type="button"
        class="tile"
        onClick={() => {
          onChosen?.();
          add({ type: /** @type {TransformationType} */ (type) });
        }}
      >
        <strong>{title}</strong>
        <span class="muted">{purpose}</span>
      </button>
    ))}
  </>
);

/** @param {{job: Job}} props */
export function TransformScreen({ job }) {
  const [choosing, setChoosing] = useState(false);
  const record = job.transformations.find(({ id }) => id === route.value.record) ?? job.transformations[0];
  if (!record) {
    return (
      <section class="page card stack">
        <div class="bar">
          <h2 class="grow">What do you want to do?</h2>
          <ImportButton />
        </div>
        <Types />
      </section>
    );
  }
  return (
    <>
      <Editor key={record.id} job={job} record={record} onNew={() => setChoosing(true)} />
      {choosing && (
        <Dialog title="New transformation" onClose={() => setChoosing(false)}>
          <Types onChosen={() => setChoosing(false)} />
        </Dialog>
      )}
    </>
  );
}

/** @param {{job: Job, record: Transformation, onNew: () => void}} props */
function Editor({ job, record, onNew }) {
  const key = record.id;
  const [cancelled, setCancelled] = useState(/** @type {Job | null} */ (null));
  const {
    value: view,
    fresh,
    refusal,
  } = useAnswer("transformation", cancelled === job ? null : { key, working: isOpen("working") }, job);
  const subject = /** @type {const} */ ({ collection: "transformations", record, noun: "Transformation" });
  const result = view?.sections.find((section) => section.key === "result");
  const drawing = view?.sections.flatMap(({ blocks }) => blocks).find((block) => block.type === "drawing");

  /** @param {boolean} control */
  async function saveList(control) {
    const saved = await ask("saved_list", { key }, job);
    if (control && saved.kind !== "grid")
      throw new Error("A station needs grid coordinates. Convert these points first, or fit a datum change.");
    // The points were computed for the job as it was.
    if (opened.value?.job !== job) throw new Error("The job has changed meanwhile. Press the button again.");
    const earlier = job.lists.find((list) => list.saved_from === key);
    const old = earlier?.kind === saved.kind ? earlier : undefined;
    const names = new Set(old && saved.rows.map(({ id }) => id));
    const others = old?.rows.filter((row) => !names.has(row.id?.trim()) && Object.keys(row).length) ?? [];
    const kept = others.length ? `, and kept its ${counted(others.length, "other point")}` : "";
    editAndTell(
      `Saved ${counted(saved.rows.length, "point")} as ${control ? "control" : "a list"}${kept}`,
      (before) => {
        const now = earlier && !old ? withRecord(before, "lists", { ...earlier, saved_from: undefined }) : before;
        return withRecord(now, "lists", {
          id: newId(),
          name: `${record.name} (result)`,
          ...old,
          ...saved,
          rows: saved.rows.concat(others),
          saved_from: key,
          control: control || Boolean(old?.control),
        });
      },
    );
  }

  return (
    <div class="split transform">
      <div class="stack">
        <RecordBar {...subject} job={job} onNew={onNew} />
        <Form job={job} record={record} view={view} />
        {view && (record.type === "fit" || record.type === "datum") && record.source && record.target && (
          <Pairs record={record} view={view} />
        )}
        <div class="stack extras">
          <SectionFolds sections={view?.sections} except={["result", "plan", "working"]} open={["points"]} />
          {(record.type === "fit" || record.type === "datum") && <WorkingFold sections={view?.sections} />}
          <Fold name="transformation" title="Transformation options">
            <NameField {...subject} />
            <div class="bar">
              <a class="button" href={addressOf({ screen: "report", record: key })}>
                Report and export
              </a>
              <DeleteButton {...subject} />
            </div>
          </Fold>
        </div>
      </div>
      <div class="stack side">
        <section class={`card stack outcome ${fresh ? "" : "pending"}`} aria-label="Result" aria-busy={!fresh}>
          {cancelled === job ? (
            <div class="bar">
              <p class="grow">Cancelled.</p>
              <button type="button" onClick={() => setCancelled(null)}>
                Compute again
              </button>
            </div>
          ) : (
            !fresh && (
              <Progress
                busy="Computing…"
                onCancel={() => {
                  setCancelled(job);
                  startSolver();
                }}
              />
            )
          )}
          {(refusal || view?.refusal) && (
            <Message severity={view?.refusal?.code === "incomplete" ? "note" : "error"}>
              <p>{refusal || view?.refusal?.message}</p>
            </Message>
          )}
          <Blocks section={result} />
          <Findings findings={view?.stale} />
          {result && (
            <div class="bar">
              <button type="button" onClick={() => saveList(false).catch(warn)}>
                Save as list
              </button>
              {record.type === "network" ? (
                <button
                  type="button"
                  onClick={() => add({ type: "datum", source: key, source_crs: systemOf(job, key) })}
                >
                  Take into a grid
                </button>
              ) : (
                <button type="button" onClick={() => saveList(true).catch(warn)}>
                  Use as control
                </button>
              )}
              {view?.reuse && (
                <button type="button" onClick={() => add({ type: "apply", ...view.reuse })}>
                  Save parameters
                </button>
              )}
            </div>
          )}
        </section>
        {drawing && (
          <div class="drawing">
            <Plan drawing={drawing} />
          </div>
        )}
      </div>
    </div>
  );
}
