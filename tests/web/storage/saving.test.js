import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { openDB } from "idb";
import { deleteRecord, edit, editRecord } from "../../../web/state/job.js";
import { addAndOpen } from "../../../web/state/jobs.js";
import { eraseJob } from "../../../web/storage/database.js";
import { flush, saving, whenSaved } from "../../../web/storage/saving.js";
import { clock, disk, job, openJob, pass, renamed, smallJob, storedJob } from "../support/app.js";
import { Field } from "../support/page.js";

const SAVED = { pending: false, trouble: "" };
const rename = (name) => edit("Rename", renamed(name));
const storedName = async (id) => (await storedJob(id)).name;
const written = (wanted) => disk.writes.filter(({ store }) => store === wanted);
const recordsWritten = () => written("records").map(({ key }) => key[1]);
const namesWritten = () => written("jobs").map(({ value }) => value.outline.name);
const longList = () => Array.from({ length: 20_000 }, (_, index) => ({ id: `${index}` }));

test("an edit is written at once, and is not called saved before that", async () => {
  await openJob();
  rename("One");
  assert.equal(saving.value.pending, true);
  const nameWhenSaved = whenSaved().then(() => namesWritten());
  await pass();
  assert.deepEqual(await nameWhenSaved, ["One"]);
  assert.deepEqual(saving.value, SAVED);
});

test("only the record that changed is written", async () => {
  await openJob();
  editRecord("stations", "first", { hi: "1.55" });
  await pass();
  assert.deepEqual(recordsWritten(), ["first"]);
  assert.deepEqual(await storedJob(), job());
});

test("a deleted record and an erased job leave nothing on the disk", async () => {
  const id = await openJob();
  const database = await openDB("freestation");
  deleteRecord("stations", job().stations[0]);
  await pass();
  assert.deepEqual(await database.getAllKeys("records"), [[id, "control"]]);
  await eraseJob(id);
  assert.deepEqual(await database.getAllKeys("records"), []);
});

test("a keystroke is written after 25 ms, even if the keys never pause", async () => {
  await openJob();
  document.activeElement = new Field();
  rename("Q");
  await pass(24);
  assert.equal(await storedName(), "Bridge");
  rename("Qu");
  await pass(1);
  assert.equal(await storedName(), "Qu");
});

test("each keystroke in a long list is written after 25 ms, and writes a tenth of the list at most", async () => {
  const start = smallJob();
  start.lists[0].rows = longList();
  await openJob(start);
  document.activeElement = new Field();
  for (const e of ["5", "54", "543"]) {
    disk.writes.length = 0;
    editRecord("lists", "control", { rows: job().lists[0].rows.with(12_345, { id: "12345", e }) });
    await pass(25);
    assert.deepEqual(await storedJob(), job());
    const characters = written("records").reduce((sum, { value }) => sum + value.length, 0);
    assert.ok(characters < JSON.stringify(job()).length / 10);
  }
});

test("a list that grows, shrinks and goes is always read back as it is", async () => {
  const id = await openJob();
  const rows = longList();
  for (const [from, to] of [
    [0, 1000],
    [0, 1001],
    [0, 3500],
    [1, 3500],
    [1, 2001],
    [0, 0],
    [0, 2500],
  ]) {
    editRecord("lists", "control", { rows: rows.slice(from, to) });
    await pass();
    assert.deepEqual(await storedJob(), job());
  }
  deleteRecord("lists", job().lists[0]);
  await pass();
  assert.deepEqual(await (await openDB("freestation")).getAllKeys("records"), [[id, "first"]]);
});

test("a long list that did not change delays no sight", async () => {
  const start = smallJob();
  start.lists[0].rows = longList();
  await openJob(start);
  editRecord("stations", "first", { hi: "1.55" });
  await pass();
  assert.deepEqual(recordsWritten(), ["first"]);
});

test("hiding the page writes what was waiting", async () => {
  await openJob();
  document.activeElement = new Field();
  rename("Q");
  document.dispatchEvent(new Event("visibilitychange"));
  await pass();
  assert.equal(await storedName(), "Q");
});

test("leaving the page is questioned only while something is unsaved", async () => {
  const mayLeave = () => dispatchEvent(new Event("beforeunload", { cancelable: true }));
  await openJob();
  rename("One");
  assert.equal(mayLeave(), false);
  await pass();
  assert.equal(mayLeave(), true);
});

test("edits during a write follow it in one more write, and are no conflict", async () => {
  await openJob();
  rename("One");
  const writing = flush();
  rename("Two");
  flush();
  rename("Three");
  await writing;
  assert.deepEqual(namesWritten(), ["One", "Three"]);
  assert.deepEqual(saving.value, SAVED);
});

test("jobs are written in the order of their edits, though the first has been left", async () => {
  await openJob();
  rename("One");
  addAndOpen(smallJob("Quarry"));
  await pass();
  assert.deepEqual(namesWritten(), ["One", "Quarry"]);
});

for (const [failure, words] of [
  ["QuotaExceededError", /is full/],
  ["UnknownError", /cannot be reached/],
]) {
  test(`after a ${failure} the disk holds the old job whole, and the write is tried again`, async () => {
    await openJob();
    disk.failure = failure;
    editRecord("stations", "first", { hi: "1.55" });
    await pass();
    assert.equal(saving.value.pending, true);
    assert.match(saving.value.trouble, words);
    assert.deepEqual(await storedJob(), smallJob());
    disk.failure = "";
    await pass(3000);
    assert.equal((await storedJob()).stations[0].hi, "1.55");
    assert.deepEqual(saving.value, SAVED);
  });
}

test("the write after a failure holds the records that failed too", async () => {
  await openJob();
  disk.failure = "UnknownError";
  editRecord("stations", "first", { hi: "1.55" });
  await pass();
  disk.failure = "";
  editRecord("lists", "control", { name: "Given" });
  await pass();
  assert.deepEqual(await storedJob(), job());
});

test("a write that takes ten seconds is told of until it ends", async () => {
  await openJob();
  rename("One");
  const writing = flush();
  clock.tick(10_000);
  assert.match(saving.value.trouble, /does not respond/);
  await writing;
  assert.deepEqual(saving.value, SAVED);
});

test("a dropped connection is opened again", async () => {
  await openJob();
  for (const connection of disk.connections) connection.close();
  rename("One");
  await pass();
  assert.deepEqual(saving.value, SAVED);
  assert.equal(await storedName(), "One");
});

test("a job that has vanished from the disk is written whole again", async () => {
  await eraseJob(await openJob());
  rename("One");
  await pass();
  assert.deepEqual(await storedJob(), smallJob("One"));
});
