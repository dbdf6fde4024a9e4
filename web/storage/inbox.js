// What an instrument has sent and no job holds yet. It is kept on the disk, since reading it needs the solver.
/** @import {Draft} from "./saving.js" */
import { signal } from "@preact/signals";
import { newId } from "../model.js";

/**
 * Plain data. Keys sort by time, and the `owner` is the page that received it.
 * @typedef {{key: string, owner: string}} Received
 * @typedef {{put: Received[], remove: string[]}} InboxChanges
 */

export const THIS_PAGE = newId();
/** Whether this page has anything in the inbox. */
export const inboxFilled = signal(false);

/** @type {Map<string, Received>} */
const wanted = new Map();
/** @type {Map<string, Received | null>} what the disk holds; null where a write may or may not have reached it */
const written = new Map();
/** @type {Map<string, Draft>} those that are in a job now, and stay on the disk until that is written */
const takenBy = new Map();
let count = 0;

/** @returns {Received} */
export function newReceived(owner = THIS_PAGE) {
  count++;
  return { key: `${Date.now()} ${String(count).padStart(9, "0")} ${THIS_PAGE}`, owner };
}

/** Adds it, or replaces the one with its key. @param {Received} received */
export function putReceived(received) {
  wanted.set(received.key, received);
  inboxFilled.value = true;
}

/** @type {(key: string, draft?: Draft) => void} */
export function removeReceived(key, draft) {
  if (draft) takenBy.set(key, draft);
  else wanted.delete(key);
  inboxFilled.value = wanted.size > takenBy.size;
}

/** Takes over what a closed page has left on the disk. @param {Received} received */
export function adoptReceived(received) {
  written.set(received.key, received);
  putReceived(received);
}

/**
 * What the disk lacks, and what it holds too much.
 * @param {(draft: Draft) => boolean} isWritten whether that job is on the disk once these changes are
 * @returns {InboxChanges}
 */
export function inboxChanges(isWritten) {
  const stored = new Set([...takenBy].filter(([, draft]) => isWritten(draft)).map(([key]) => key));
  const put = [...wanted.values()].filter((each) => !stored.has(each.key) && written.get(each.key) !== each);
  const dropped = [...written.keys()].filter((key) => !wanted.has(key));
  return { put, remove: [...stored, ...dropped] };
}

/** @type {<T>(changes: InboxChanges, write: (changes: InboxChanges) => Promise<T>) => Promise<T>} */
export async function applyInboxChanges(changes, write) {
  for (const { key } of changes.put) written.set(key, null);
  const outcome = await write(changes);
  for (const received of changes.put) written.set(received.key, received);
  for (const key of changes.remove) {
    written.delete(key);
    if (takenBy.delete(key)) wanted.delete(key);
  }
  return outcome;
}
