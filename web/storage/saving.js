// Every edit goes to the database. What cannot be written stays in memory and is tried again.
/** @import {Job} from "../model.js" */
import { signal } from "@preact/signals";
import { say } from "../language/say.js";
import { newId } from "../model.js";
import { until } from "../state/until.js";
import { ConflictError, readJob, writeJob } from "./database.js";

const RETRY = 3000;
const STUCK = 10_000;
// Writing a long list takes a noticeable moment, so that waits for a pause in typing.
const LONG_LIST = 5000;
const PAUSE = 400;
// Writing competes for the processor, so a keystroke's answer gets this head start.
const HEAD_START = 25;

/**
 * A job in memory. `stored` is what the database holds at `revision`.
 * @typedef {{id: string, job: Job, deleted: boolean, revision: number, stored?: {job: Job, deleted: boolean}}} Draft
 */

/** `trouble` is empty unless the last write failed. */
export const saving = signal({ pending: false, trouble: "" });
/** @type {Set<Draft>} */
export const unsaved = new Set();
export const events = {
  /** @type {(draft: Draft, original: string) => void} it has become a copy with an id of its own, since another tab wrote first */
  copied: () => {},
  /** @type {(id: string) => void} */
  changedElsewhere: () => {},
};

const tabs = new BroadcastChannel("freestation");
tabs.onmessage = (event) => events.changedElsewhere(event.data);
let writing = false;
let timer = 0;

/**
 * @param {string} id
 * @returns {Promise<Draft | undefined>}
 */
export async function loadDraft(id) {
  const waiting = () => [...unsaved].find((draft) => draft.id === id);
  const found = waiting() ? undefined : await readJob(id);
  // A reading may have changed the job while it was being read.
  if (!found || waiting()) return waiting();
  const stored = { job: found.job, deleted: found.entry.deleted };
  return { id, ...stored, revision: found.entry.revision, stored };
}

/** @param {Draft} draft */
export function save(draft, typed = false) {
  unsaved.add(draft);
  saving.value = { ...saving.value, pending: true };
  const long = draft.job.lists.some((list) => list.rows.length > LONG_LIST && !draft.stored?.job.lists.includes(list));
  clearTimeout(timer);
  // No later keystroke puts this one's write off.
  if (typed && !long) setTimeout(flush, HEAD_START);
  else timer = window.setTimeout(flush, long ? PAUSE : 0);
}

/** Resolves once every edit so far is on the disk. */
export const whenSaved = () => until(() => !saving.value.pending);

/**
 * Gives up writing that job, and returns what was waiting.
 * @param {string} id
 */
export function discard(id) {
  const draft = [...unsaved].find((each) => each.id === id);
  if (draft) unsaved.delete(draft);
  if (!unsaved.size) saving.value = { pending: false, trouble: "" };
  return draft;
}

export async function flush() {
  if (writing) return;
  writing = true;
  let trouble = "";
  for (const draft of unsaved) {
    const stuck = setTimeout(() => {
      saving.value = { pending: true, trouble: say("The storage does not answer.") };
    }, STUCK);
    try {
      while (draft.stored?.job !== draft.job || draft.stored.deleted !== draft.deleted) await write(draft);
      unsaved.delete(draft);
    } catch (error) {
      const full = error instanceof Error && error.name === "QuotaExceededError";
      trouble = full ? say("The device's storage is full.") : say("The browser's storage cannot be reached.");
    }
    clearTimeout(stuck);
  }
  writing = false;
  saving.value = { pending: unsaved.size > 0, trouble };
  if (unsaved.size) timer = window.setTimeout(flush, trouble ? RETRY : 0);
}

/** @param {Draft} draft */
async function write(draft) {
  const { id, job, deleted } = draft;
  try {
    await writeJob({ id, deleted, revision: draft.revision + 1, modified: Date.now() }, job, draft.stored?.job);
    Object.assign(draft, { revision: draft.revision + 1, stored: { job, deleted } });
    tabs.postMessage(id);
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    const copy = { ...draft.job, name: `${draft.job.name} (conflicting copy)` };
    Object.assign(draft, { id: newId(), job: copy, deleted: false, revision: 0, stored: undefined });
    events.copied(draft, id);
  }
}

document.addEventListener("visibilitychange", flush);
window.addEventListener("beforeunload", (event) => {
  if (!unsaved.size) return;
  flush();
  event.preventDefault();
});
