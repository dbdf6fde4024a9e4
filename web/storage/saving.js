// Every edit goes to the database. What cannot be written stays in memory and is tried again.
/**
 * @import {Job} from "../types.js"
 * @import {Received} from "./inbox.js"
 */
import { signal } from "@preact/signals";
import { say, sayAs } from "../language/say.js";
import { newId } from "../model.js";
import { until } from "../until.js";
import { ConflictError, RETRY } from "./connection.js";
import { readJob, sizeOf, writeInbox, writeJob } from "./database.js";
import { applyInboxChanges, inboxChanges, putReceived, removeReceived } from "./inbox.js";

const STUCK = 10_000;
/** From so many points and sights on, a job may be more than a tablet can hold. */
export const LARGE = 50_000;
// Each try at a large job holds up the screen, where the user may be at work in another.
const RETRY_LARGE = 30_000;
// Writing competes for the processor, so a keystroke's answer gets this head start.
const HEAD_START = 25;

/**
 * A job in memory. `stored` is what the database holds at `revision`, unless a write has failed since and left it `unsure`.
 * Its `writer` tells its own writes from another tab's. `dated` says when a state of the job was last changed.
 * @typedef {{id: string, job: Job, deleted: boolean, revision: number, stored?: {job: Job, deleted: boolean},
 *   unsure?: boolean, writer?: string, dated?: {job: Job, modified: number}, example?: string}} Draft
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
let inboxTimer = 0;
/** @type {Draft | undefined} */
let lastEdited;
/** @type {Map<Draft, {trouble: string, timer: number}>} why each could not be written. It waits for its next edit or its timer. */
const failed = new Map();
/** @type {Set<Draft>} those to write next */
const due = new Set();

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
  const { revision, modified, example } = found.entry;
  return { id, ...stored, revision, stored, dated: { job: found.job, modified }, example };
}

/** @param {Draft} draft */
export function save(draft, typed = false) {
  lastEdited = draft;
  unsaved.add(draft);
  due.add(draft);
  saving.value = { ...saving.value, pending: true };
  // No later keystroke puts this one's write off.
  setTimeout(writeDue, typed ? HEAD_START : 0);
}

/** When it was last changed, if it is written now. @param {Draft} draft */
export const modifiedOf = ({ job, dated }) => (dated?.job === job ? dated.modified : Date.now());

/** For a change that is not the user's, which leaves the job's place in the list. @type {(draft: Draft, job: Job) => void} */
export function keepDate(draft, job) {
  draft.dated = { job, modified: modifiedOf(draft) };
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
  queueMicrotask(writeDue);
}

/** @param {Draft} [withDraft] the job that is written with them */
const dueInbox = (withDraft) => inboxChanges((draft) => draft === withDraft || !unsaved.has(draft));

function isInboxDue() {
  const { put, remove } = dueInbox();
  return put.length + remove.length > 0;
}

const isPending = () => unsaved.size > 0 || isInboxDue();

/** Resolves once every edit so far is on the disk. It does not wait for another job that has failed to be written already. */
export function whenSaved() {
  /** @param {Draft} draft */
  const isStranded = (draft) => draft !== lastEdited && failed.has(draft);
  const awaited = [...unsaved].filter((draft) => !isStranded(draft));
  return until(() => !saving.value.pending || (!isInboxDue() && !awaited.some((draft) => unsaved.has(draft))));
}

/**
 * Gives up writing that job, and returns what was waiting.
 * @param {string} id
 */
export function discard(id) {
  const draft = [...unsaved].find((each) => each.id === id);
  if (draft) for (const drafts of [unsaved, due, failed]) drafts.delete(draft);
  if (!isPending()) saving.value = { pending: false, trouble: "" };
  return draft;
}

/** Writes all that waits, and also what has failed before. */
export function flush() {
  for (const draft of unsaved) due.add(draft);
  return writeDue();
}

/** A job that cannot be written does not hold up the others. */
async function writeDue() {
  if (writing) return;
  writing = true;
  const inboxTrouble = isInboxDue() ? await troubleWith(() => applyInboxChanges(dueInbox(), writeInbox)) : "";
  for (const draft of [...due]) {
    const trouble = await troubleWith(() => writeUntilSaved(draft));
    due.delete(draft);
    // An edit may have come between the end of its write and this line.
    if (!trouble && unsaved.has(draft)) due.add(draft);
    clearTimeout(failed.get(draft)?.timer);
    if (trouble && unsaved.has(draft)) failed.set(draft, { trouble, timer: retryLater(draft) });
    else failed.delete(draft);
  }
  writing = false;
  const trouble = inboxTrouble || ([...failed.values()].at(-1)?.trouble ?? "");
  saving.value = { pending: isPending(), trouble };
  if (due.size || (isInboxDue() && !inboxTrouble)) setTimeout(writeDue);
  clearTimeout(inboxTimer);
  if (inboxTrouble) inboxTimer = window.setTimeout(writeDue, RETRY);
}

/** @param {Draft} draft */
function retryLater(draft) {
  function retry() {
    if (unsaved.has(draft)) due.add(draft);
    writeDue();
  }
  return window.setTimeout(retry, sizeOf(draft.job) >= LARGE ? RETRY_LARGE : RETRY);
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
    const name = error instanceof Error ? error.name : "";
    if (name === "TimeoutError") return say("The storage does not respond.");
    if (name === "QuotaExceededError") return say("The device's storage is full.");
    return say("The browser's storage cannot be reached.");
  } finally {
    clearTimeout(stuck);
  }
}

/** @param {Draft} draft */
const isStored = ({ job, deleted, stored, unsure }) => !unsure && stored?.job === job && stored.deleted === deleted;

/** @param {Draft} draft */
async function writeUntilSaved(draft) {
  while (unsaved.has(draft) && !isStored(draft)) await write(draft);
  unsaved.delete(draft);
}

/** @param {Draft} draft */
async function write(draft) {
  draft.writer ??= newId();
  const { id, job, deleted, writer, example } = draft;
  const entry = { id, deleted, writer, example, revision: draft.revision, modified: modifiedOf(draft) };
  draft.dated = { job, modified: entry.modified };
  draft.unsure = true;
  try {
    const revision = await applyInboxChanges(dueInbox(draft), (inbox) =>
      writeJob(entry, job, draft.stored?.job, inbox),
    );
    Object.assign(draft, { revision, stored: { job, deleted }, unsure: false });
    tabs.postMessage(id);
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    const copy = { ...draft.job, name: `${draft.job.name} (${sayAs("after a job's name", "conflicting copy")})` };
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
