// What a page received and could not store before it was closed or reloaded.
/**
 * @import {Received} from "../../storage/inbox.js"
 * @import {ReceivedLines} from "./adapter.js"
 * @import {ReceivedBytes} from "./connection.js"
 * @import {ReceivedRecord} from "./storing.js"
 */
import { persistently } from "../../storage/connection.js";
import { readInbox } from "../../storage/database.js";
import { adoptReceived, THIS_PAGE } from "../../storage/inbox.js";
import { readLines } from "./adapter.js";
import { Connection } from "./connection.js";
import { inTurn } from "./queue.js";
import { store } from "./storing.js";

/**
 * Resolves once no other page holds that page's lock, which this one then holds until it is closed.
 * So of two tabs only one stores a reading. Plain HTTP has no locks.
 * @param {string} owner
 * @returns {Promise<void>}
 */
function claim(owner) {
  if (!navigator.locks) return Promise.resolve();
  return new Promise((resolve) => {
    navigator.locks.request(`freestation inbox ${owner}`, () => new Promise(() => resolve())).catch(() => resolve());
  });
}

/** @param {string} owner */
async function takeOver(owner) {
  await claim(owner);
  const inbox = /** @type {(ReceivedRecord | ReceivedBytes | ReceivedLines)[]} */ (await persistently(readInbox));
  const left = inbox.filter((received) => received.owner === owner);
  for (const received of left) adoptReceived(received);
  // Whole records were parted from the rest, so they came before it.
  for (const received of left) if ("arrival" in received) inTurn(() => store(received));
  for (const received of left) {
    if ("events" in received) Connection.resume(received);
    if ("text" in received) inTurn(() => readLines(received));
  }
}

/** A storage that cannot be read is asked again until it answers. */
export async function recoverReadings() {
  claim(THIS_PAGE);
  /** @type {Received[]} */
  const inbox = await persistently(readInbox);
  const owners = new Set(inbox.map(({ owner }) => owner));
  owners.delete(THIS_PAGE);
  for (const owner of owners) takeOver(owner).catch(() => {});
}
