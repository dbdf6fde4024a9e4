// The ways in which a browser's IndexedDB fails. Each lasts until it is used up or the test ends.
import "./page.js";

import { afterEach } from "node:test";
import { disk, pass } from "./app.js";

/**
 * `opens` says what the next opens do: "hang", or throw the error of that name.
 * `unconfirmed` counts the next writes of a job that commit and are never confirmed, and `deaf` names a store that answers no read.
 * `cutAfter` is the number of changes after which the next write or upgrade is cut off.
 */
const sound = () => ({ opens: [], unconfirmed: 0, deaf: "", cutAfter: Infinity });
export const flaky = sound();

const unanswered = (Request) => new Request();

const { open } = IDBFactory.prototype;
IDBFactory.prototype.open = function (...given) {
  const fault = flaky.opens.shift();
  if (!fault) return open.apply(this, given);
  if (fault !== "hang") throw new DOMException("", fault);
  return unanswered(IDBOpenDBRequest);
};

const { transaction } = IDBDatabase.prototype;
IDBDatabase.prototype.transaction = function (stores, mode, options) {
  const begun = transaction.call(this, stores, mode, options);
  disk.connections.add(this);
  if (mode === "readwrite" && stores.includes("records") && flaky.unconfirmed > 0) {
    flaky.unconfirmed--;
    begun.addEventListener("complete", (event) => event.stopImmediatePropagation());
  }
  return begun;
};

for (const name of ["get", "getAll", "count"]) {
  const read = IDBObjectStore.prototype[name];
  IDBObjectStore.prototype[name] = function (...given) {
    return this.name === flaky.deaf ? unanswered(IDBRequest) : read.apply(this, given);
  };
}

for (const name of ["put", "delete", "clear"]) {
  const change = IDBObjectStore.prototype[name];
  IDBObjectStore.prototype[name] = function (...given) {
    const request = change.apply(this, given);
    if (flaky.cutAfter-- === 0) request.addEventListener("success", () => this.transaction.abort());
    return request;
  };
}

/** As a tablet does in the background, so that the next request must open the database again. */
export function dropConnections() {
  for (const connection of disk.connections) connection.close();
  disk.connections.clear();
}

/** Lets the database work after each second. */
export async function passSeconds(seconds) {
  await pass();
  for (let second = 0; second < seconds; second++) await pass(1000);
}

export function mend() {
  Object.assign(flaky, sound());
}
afterEach(mend);
