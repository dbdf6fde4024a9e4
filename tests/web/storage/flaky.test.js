import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { edit, editRecord, undo } from "../../../web/state/job.js";
import { addJob, backUp, jobList, refreshJobs } from "../../../web/state/jobs.js";
import { warning } from "../../../web/state/notices.js";
import { go } from "../../../web/state/route.js";
import { readEntries } from "../../../web/storage/database.js";
import { readGrid, writeGrid } from "../../../web/storage/grids.js";
import { flush, saving, whenSaved } from "../../../web/storage/saving.js";
import { disk, job, openJob, pass, renamed, smallJob, storedJob, writeElsewhere } from "../support/app.js";
import { dropConnections, flaky, mend, passSeconds } from "../support/flaky.js";

const SAVED = { pending: false, trouble: "" };
const listed = () => jobList.value.entries.map(({ outline }) => outline.name);

test("after an open that never answers, saving goes on over a new connection", async () => {
  await openJob();
  dropConnections();
  flaky.opens = ["hang"];
  edit("Rename", renamed("Viaduct"));
  await passSeconds(15);
  assert.match(saving.value.trouble, /does not respond/);
  flush();
  await pass();
  assert.deepEqual(saving.value, SAVED);
  assert.equal((await storedJob()).name, "Viaduct");
});

test("a request that never answers is given up, and made again", async () => {
  await openJob();
  flaky.deaf = "jobs";
  editRecord("stations", "first", { hi: "1.55" });
  await pass();
  mend();
  await passSeconds(4);
  assert.equal(saving.value.pending, true);
  await passSeconds(1);
  assert.deepEqual(saving.value, SAVED);
  assert.deepEqual(await storedJob(), job());
});

test("a list that cannot be read is never an empty one, and is read again by itself", async () => {
  await openJob();
  go({ job: "" });
  flaky.deaf = "jobs";
  refreshJobs();
  await passSeconds(19);
  assert.equal(jobList.value.state, "reading");
  await passSeconds(1);
  assert.equal(jobList.value.state, "failed");
  mend();
  await passSeconds(3);
  assert.deepEqual([jobList.value.state, listed()], ["read", ["Bridge"]]);
});

test("while the storage is down, the jobs in memory pass neither for the whole list nor for a backup", async () => {
  await openJob();
  await refreshJobs();
  await pass(1000);
  dropConnections();
  flaky.opens = Array(20).fill("UnknownError");
  addJob(smallJob("Quarry"));
  await refreshJobs();
  assert.deepEqual([jobList.value.state, listed()], ["failed", ["Quarry", "Bridge"]]);
  await assert.rejects(backUp, /could not be read/);
  mend();
});

test("a grid file that cannot be read does not pass for one that the device lacks", async () => {
  await writeGrid("a", Uint8Array.of(7));
  dropConnections();
  flaky.opens = ["UnknownError", "UnknownError"];
  await assert.rejects(readGrid("a"), /could not be read/);
  assert.deepEqual([await readGrid("a"), await readGrid("b")], [Uint8Array.of(7), undefined]);
});

for (const lost of [1, 2, 3]) {
  test(`a write that commits and loses its confirmation ${lost} times does not collide with itself`, async () => {
    await openJob();
    flaky.unconfirmed = lost;
    editRecord("stations", "first", { hi: "1.55" });
    await passSeconds(30);
    assert.deepEqual([saving.value, warning.value, (await readEntries()).length], [SAVED, "", 1]);
    editRecord("lists", "control", { name: "Given" });
    await pass();
    assert.deepEqual(await storedJob(), job());
    assert.equal(job().name, "Bridge");
  });
}

test("an undo takes back a write that committed with no confirmation", async () => {
  await openJob();
  flaky.unconfirmed = 2;
  edit("Add", (before) => ({ ...before, stations: [{ id: "second", name: "S2", sights: [] }] }));
  await passSeconds(20);
  assert.equal((await storedJob()).stations[0].name, "S2");
  undo();
  await pass();
  assert.deepEqual(await storedJob(), smallJob());
});

test("a lost confirmation does not hide that another tab has written since", async () => {
  const id = await openJob();
  flaky.unconfirmed = 1;
  edit("Rename", renamed("Mine"));
  await pass();
  await writeElsewhere(id, renamed("Theirs"));
  await passSeconds(5);
  assert.deepEqual([(await storedJob(id)).name, (await storedJob()).name], ["Theirs", "Mine (conflicting copy)"]);
});

test("a large job that does not fit is not tried again at each edit of another, and holds up no acknowledgement", async (t) => {
  const rows = Array.from({ length: 50_000 }, (_, index) => ({ id: `${index}` }));
  await openJob();
  const { put } = IDBObjectStore.prototype;
  let tries = 0;
  t.mock.method(IDBObjectStore.prototype, "put", function (value, key) {
    if (key?.[1] !== "long") return put.call(this, value, key);
    tries++;
    throw new DOMException("", "QuotaExceededError");
  });
  addJob({ ...smallJob("Scan"), lists: [{ id: "long", name: "Scan", kind: "grid", rows }] });
  await pass();
  const acknowledged = [];
  whenSaved().then(() => acknowledged.push("Scan"));
  for (const hi of ["1", "1.5", "1.55"]) {
    editRecord("stations", "first", { hi });
    whenSaved().then(() => acknowledged.push(hi));
    await passSeconds(2);
    assert.deepEqual(await storedJob(), job());
  }
  assert.deepEqual(acknowledged, ["1", "1.5", "1.55"]);
  assert.equal(tries, 1);
  assert.match(saving.value.trouble, /is full/);
  t.mock.restoreAll();
  await pass(30_000);
  assert.deepEqual(saving.value, SAVED);
  assert.ok(disk.writes.some(({ value }) => value.outline?.name === "Scan"));
});
