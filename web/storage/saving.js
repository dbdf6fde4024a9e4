// Every edit goes to the database. What cannot be written stays in memory and is tried again.
/**
 * @import {Job} from "../types.js"
 * @import {Received} from "./inbox.js"
 */
import { signal } from "@preact/signals";
import { say } from "../language/say.js";
import { newId } from "../model.js";
import { until } from "../until.js";
import { ConflictError, readJob, writeInbox, writeJob } from "./database.js";
import { applyInboxChanges, inboxChanges, putReceived, removeReceived } from "./inbox.js";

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

/** Puts what an instrument has sent into the inbox. @param {Received} received */
export function keepReceived(received) {
  putReceived(received);
  saveInbox();
}

/**
 * @param {Received} received
 * @param {Draft} [draft] the job that has just taken it in
 */
export function dropReceived({ key }, draft) {
  removeReceived(key, draft);
  saveInbox();
}

/** Changes that are made in one go are written together. */
function saveInbox() {
  if (!isPending()) return;
  saving.value = { ...saving.value, pending: true };
  queueMicrotask(flush);
}

/** @param {Draft} [withDraft] the job that is written with them */
const dueInbox = (withDraft) => inboxChanges((draft) => draft === withDraft || !unsaved.has(draft));

function isInboxDue() {
  const { put, remove } = dueInbox();
  return put.length + remove.length > 0;
}

const isPending = () => unsaved.size > 0 || isInboxDue();

/** Resolves once every edit so far is on the disk. */
export const whenSaved = () => until(() => !saving.value.pending);

/**
 * Gives up writing that job, and returns what was waiting.
 * @param {string} id
 */
export function discard(id) {
  const draft = [...unsaved].find((each) => each.id === id);
  if (draft) unsaved.delete(draft);
  if (!isPending()) saving.value = { pending: false, trouble: "" };
  return draft;
}

export async function flush() {
  if (writing) return;
  writing = true;
  let trouble = "";
  if (isInboxDue()) trouble = await troubleWith(() => applyInboxChanges(dueInbox(), writeInbox));
  for (const draft of unsaved) trouble = (await troubleWith(() => writeUntilSaved(draft))) || trouble;
  writing = false;
  const pending = isPending();
  saving.value = { pending, trouble };
  if (pending) timer = window.setTimeout(flush, trouble ? RETRY : 0);
}

/** Why the work failed, or nothing. @param {() => Promise<void>} work */
async function troubleWith(work) {
  const stuck = setTimeout(() => {
    saving.value = { pending: true, trouble: say("The storage does not respond.") };
  }, STUCK);
  try {
    await work();
    return "";
  } catch (error) {
    const full = error instanceof Error && error.name === "QuotaExceededError";
    return full ? say("The device's storage is full.") : say("The browser's storage cannot be reached.");
  } finally {
    clearTimeout(stuck);
  }
}

/** @param {Draft} draft */
async function writeUntilSaved(draft) {
  while (draft.stored?.job !== draft.job || draft.stored.deleted !== draft.deleted) await write(draft);
  unsaved.delete(draft);
}

/** @param {Draft} draft */
async function write(draft) {
  const { id, job, deleted } = draft;
  const entry = { id, deleted, revision: draft.revision + 1, modified: Date.now() };
  try {
    await applyInboxChanges(dueInbox(draft), (inbox) => writeJob(entry, job, draft.stored?.job, inbox));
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
  if (!isPending()) return;
  flush();
  event.preventDefault();
});
