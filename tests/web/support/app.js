// Gives each test an empty device and a clock that only the test moves.
import "./page.js";

import assert from "node:assert/strict";
import { afterEach } from "node:test";
import { install } from "@sinonjs/fake-timers";
import { newJob } from "../../../web/model.js";
import { opened, show } from "../../../web/state/job.js";
import { addAndOpen } from "../../../web/state/jobs.js";
import { standAt } from "../../../web/state/link/aim.js";
import { toast, warning } from "../../../web/state/notices.js";
import { go } from "../../../web/state/route.js";
import { eraseJob, readEntries, readJob, writeJob } from "../../../web/storage/database.js";
import { flush, saving } from "../../../web/storage/saving.js";

// A write to the stand-in for IndexedDB takes about ten turns of the event loop.
const TURNS = 200;

// Node 20's own mock timers drop another timer when the app clears one that an earlier test has set.
export const clock = install({ toFake: ["setTimeout", "clearTimeout", "Date"], now: Date.UTC(2026, 0, 1) });

/** `failure` names the error with which writes to a `store` fail. `writes` lists what was put, in order. */
export const disk = { failure: "", store: "jobs", writes: [], connections: new Set() };

const { put } = IDBObjectStore.prototype;
IDBObjectStore.prototype.put = function (value, key) {
  if (disk.failure && this.name === disk.store) throw new DOMException("", disk.failure);
  disk.writes.push({ store: this.name, value, key });
  disk.connections.add(this.transaction.db);
  return put.call(this, value, key);
};

/** Moves the clock on, and lets the database do what is then due. */
export async function pass(milliseconds = 0) {
  clock.tick(milliseconds);
  for (let turn = 0; turn < TURNS; turn++) await new Promise(setImmediate);
}

/** A job with the control point A, and the set-up S1 with sights to A and B. */
export function smallJob(name = "Bridge") {
  const sights = [
    { target: "A", hz: "10", ht: "1.3" },
    { target: "B", hz: "20", ht: "1.3" },
  ];
  return {
    ...newJob(name),
    lists: [{ id: "control", name: "Control", kind: "grid", control: true, rows: [{ id: "A", e: "1", n: "2" }] }],
    stations: [{ id: "first", name: "S1", sights }],
  };
}

/** Resolves to its id once it is open and saved. */
export async function openJob(job = smallJob()) {
  addAndOpen(job);
  await pass(1000);
  disk.writes.length = 0;
  return opened.value.id;
}

export const job = () => opened.value.job;
export const storedJob = async (id = opened.value.id) => (await readJob(id))?.job;
export const renamed = (name) => (before) => ({ ...before, name });
export const targetsOf = ({ sights }) => sights.map(({ target }) => target);

/** Writes the job's next revision as another tab would, without telling this one. */
export async function writeElsewhere(id, change, deleted = false) {
  const { entry, job: before } = await readJob(id);
  const next = { id, deleted, writer: "another tab", revision: entry.revision, modified: Date.now() };
  await writeJob(next, change(before), before, { put: [], remove: [] });
}

/** Resolves to the content of the file that the work hands to the browser. */
export async function downloaded(t, work) {
  const offered = t.mock.method(URL, "createObjectURL", () => "blob:");
  document.createElement = () => ({ click() {} });
  await work();
  return JSON.parse(await offered.mock.calls[0].arguments[0].text());
}

afterEach(async () => {
  Object.assign(disk, { failure: "", store: "jobs" });
  await pass();
  await flush();
  assert.deepEqual(saving.value, { pending: false, trouble: "" });
  for (const { id } of await readEntries()) await eraseJob(id);
  show(undefined);
  go({ job: "", screen: "station" });
  standAt("", "");
  document.activeElement = null;
  toast.value = null;
  warning.value = "";
  disk.writes.length = 0;
  clock.runAll();
});
