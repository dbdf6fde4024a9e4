// Adding transformations, and keeping their results.
/** @import {Job, Transformation, TransformationType} from "../types.js" */
import { say, sayMany } from "../language/say.js";
import { freeName, newId, withRecord } from "../model.js";
import { ask } from "../solver/client.js";
import { edit, editAndTell, opened } from "./job.js";
import { go } from "./route.js";

/** @type {Record<TransformationType, string>} */
const STEMS = { fit: "Fit ", apply: "Parameters ", convert: "Conversion ", datum: "Datum ", network: "Network " };

/** @param {Partial<Transformation> & {type: TransformationType}} fields */
export function addTransformation(fields) {
  const id = newId();
  edit(say("New transformation"), (job) =>
    withRecord(job, "transformations", { id, name: freeName(STEMS[fields.type], job.transformations), ...fields }),
  );
  go({ record: id, mode: "input" });
}

/** @type {(points: number, control: boolean, kept: number) => string} */
function savedLabel(points, control, kept) {
  const saved = control
    ? sayMany("Saved {count} point as control", "Saved {count} points as control", points)
    : sayMany("Saved {count} point as a list", "Saved {count} points as a list", points);
  if (!kept) return saved;
  return sayMany("{saved}, and kept its {count} other point", "{saved}, and kept its {count} other points", kept, {
    saved,
  });
}

/** Its result as a list, in place of the one saved before. @type {(job: Job, record: Transformation, control: boolean) => Promise<void>} */
export async function saveList(job, record, control) {
  const key = record.id;
  const saved = await ask("saved_list", { key }, job);
  if (control && saved.kind !== "grid")
    throw new Error(say("A station needs grid coordinates. Convert these points first, or fit a datum change."));
  // The points were computed for the job as it was.
  if (opened.value?.job !== job) throw new Error(say("The job has changed meanwhile. Press the button again."));
  const earlier = job.lists.find((list) => list.saved_from === key);
  const old = earlier?.kind === saved.kind ? earlier : undefined;
  const names = new Set(old && saved.rows.map(({ id }) => id));
  const others = old?.rows.filter((row) => !names.has(row.id?.trim()) && Object.keys(row).length) ?? [];
  editAndTell(savedLabel(saved.rows.length, control, others.length), (before) => {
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
  });
}
