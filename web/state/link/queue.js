// Whatever instruments send is dealt with one thing at a time, so that sights keep their order.
import { warnUntilDismissed } from "../notices.js";

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @param {() => Promise<unknown> | unknown} work */
export function inTurn(work) {
  queue = queue.then(work).catch(warnUntilDismissed);
}
