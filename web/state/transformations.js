// Adding transformations, and keeping their results.
/** @import {Job, PointList, Replies, Transformation, TransformationType} from "../types.js" */
import { say, sayAs, sayMany } from "../language/say.js";
import { freeName, newId, withRecord } from "../model.js";
import { askAndStore } from "./asking.js";
import { edit, editAndTell } from "./job.js";
import { go } from "./route.js";

/** @type {() => Record<TransformationType, string>} */
const stems = () => ({
  fit: sayAs("name of a new transformation, before its number", "Fit"),
  apply: sayAs("name of a new transformation, before its number", "Parameters"),
  convert: sayAs("name of a new transformation, before its number", "Conversion"),
  datum: sayAs("name of a new transformation, before its number", "Datum"),
  network: sayAs("name of a new transformation, before its number", "Network"),
});

/** @param {Partial<Transformation> & {type: TransformationType}} fields */
export function addTransformation(fields) {
  const id = newId();
  edit(say("New transformation"), (job) =>
    withRecord(job, "transformations", {
      id,
      name: freeName(`${stems()[fields.type]} `, job.transformations),
      ...fields,
    }),
  );
  go({ record: id, mode: "input" });
}

/** @type {(saved: Replies["saved_list"], control: boolean) => string} */
function savedLabel({ count, system }, control) {
  const saved = control
    ? sayMany("Saved {count} point as control", "Saved {count} points as control", count)
    : sayMany("Saved {count} point as a list", "Saved {count} points as a list", count);
  return system ? say("{saved}, and set the job's coordinate system", { saved }) : saved;
}

/** @type {(job: Job, record: Transformation, saved: Replies["saved_list"], control: boolean) => Job} */
function withSaved(before, record, { earlier, keys, system }, control) {
  let job = system ? { ...before, settings: { ...before.settings, crs: system } } : before;
  // A list of another kind of coordinates cannot be brought up to date, so it has lost its transformation.
  for (const list of job.lists.filter(({ id, saved_from }) => saved_from === record.id && id !== earlier))
    job = withRecord(job, "lists", { ...list, saved_from: `${record.id}-replaced` });
  /** @type {Partial<PointList>} */
  const use = control ? { control, purpose: undefined } : {};
  return withRecord(job, "lists", {
    id: newId(),
    name: say("{name} (result)", { name: record.name }),
    ...job.lists.find(({ id }) => id === earlier),
    ...keys,
    ...use,
    saved_from: record.id,
  });
}

/** The transformations that are being saved. @type {Set<string>} */
const saving = new Set();

/** Its result as a list, in place of the one saved before. @type {(record: Transformation, control: boolean) => Promise<void>} */
export async function saveList(record, control) {
  const key = record.id;
  if (saving.has(key)) return;
  saving.add(key);
  await askAndStore(
    "saved_list",
    () => ({ key, control }),
    (saved) => editAndTell(savedLabel(saved, control), (job) => withSaved(job, record, saved, control)),
  ).finally(() => saving.delete(key));
}
