import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { withRecord } from "../../../web/model.js";
import {
  bookmark,
  deleteRecord,
  draftOf,
  edit,
  editAndTell,
  editJob,
  editRecord,
  history,
  opened,
  redo,
  setting,
  show,
  undo,
} from "../../../web/state/job.js";
import { toast, warning } from "../../../web/state/notices.js";
import { job, openJob, pass, renamed, smallJob, storedJob, targetsOf } from "../support/app.js";
import { Field } from "../support/page.js";

const rename = (name, label = "Rename") => edit(label, renamed(name));

/** The job's name after each undo, until none is left. */
function namesOnTheWayBack() {
  const names = [];
  while (history.value.done.length) {
    undo();
    names.push(job().name);
  }
  return names;
}

const withSight = (sight) => (before) => {
  const [station] = before.stations;
  return withRecord(before, "stations", { ...station, sights: [...station.sights, sight] });
};

test("an edit makes a new job, which shares the records that did not change", async () => {
  await openJob();
  const before = job();
  editRecord("stations", "first", { hi: "1.55" });
  assert.deepEqual(job().stations, [{ ...before.stations[0], hi: "1.55" }]);
  assert.deepEqual(before, smallJob());
  assert.equal(job().lists[0], before.lists[0]);
});

test("an edit to a record that is gone does not bring it back", async () => {
  await openJob();
  editRecord("stations", "gone", { hi: "1.55" });
  assert.deepEqual(job(), smallJob());
});

test("a setting leaves the others as they were", async () => {
  await openJob();
  setting("tolerance")("5");
  assert.deepEqual(job().settings, { angles: "dd.mmss", tolerance: "5" });
});

test("undo and redo go step by step, are saved, and stop at either end", async () => {
  await openJob();
  rename("One");
  rename("Two");
  const names = [];
  for (const step of [undo, undo, undo, redo, redo, redo]) {
    step();
    await pass();
    assert.equal((await storedJob()).name, job().name);
    names.push(job().name);
  }
  assert.deepEqual(names, ["One", "Bridge", "Bridge", "One", "Two", "Two"]);
});

test("an edit after an undo leaves nothing to redo", async () => {
  await openJob();
  rename("One");
  undo();
  rename("Two");
  redo();
  assert.equal(job().name, "Two");
  assert.deepEqual(namesOnTheWayBack(), ["Bridge"]);
});

test("the oldest steps are forgotten, but at least 200 are kept", async () => {
  await openJob();
  for (let count = 1; count <= 250; count++) rename(`${count}`);
  const names = namesOnTheWayBack();
  assert.equal(names[199], "50");
  assert.ok(!names.includes("Bridge"));
});

test("keystrokes in one field are one step, and those in the next field another", async () => {
  await openJob();
  for (const keystrokes of [
    ["Q", "Qu", "Qua"],
    ["Quar", "Quarry"],
  ]) {
    document.activeElement = new Field();
    for (const name of keystrokes) rename(name);
  }
  assert.deepEqual(namesOnTheWayBack(), ["Qua", "Bridge"]);
});

test("each tick of a checkbox is a step", async () => {
  await openJob();
  document.activeElement = new Field("checkbox");
  rename("One");
  rename("Two");
  assert.deepEqual(namesOnTheWayBack(), ["One", "Bridge"]);
});

test("another kind of edit in the same field is another step", async () => {
  await openJob();
  document.activeElement = new Field();
  rename("Typed");
  rename("Pasted", "Paste");
  assert.deepEqual(namesOnTheWayBack(), ["Typed", "Bridge"]);
});

test("typing after a redo or an announced edit begins a new step", async () => {
  await openJob();
  document.activeElement = new Field();
  rename("One");
  undo();
  redo();
  editAndTell("Rename", renamed("Two"));
  rename("Three");
  assert.deepEqual(namesOnTheWayBack(), ["Two", "One", "Bridge"]);
});

test("an announced edit offers its undo, and that its redo", async () => {
  await openJob();
  editAndTell("Rename", renamed("One"));
  toast.value.act();
  assert.equal(job().name, "Bridge");
  toast.value.act();
  assert.equal(job().name, "One");
});

test("the next edit withdraws the offer, which would now undo the wrong thing", async () => {
  await openJob();
  editAndTell("Rename", renamed("One"));
  rename("Two");
  assert.equal(toast.value, null);
});

test("a deleted list or set-up is saved as gone, and undo puts it back in its place", async () => {
  const start = smallJob();
  start.lists.push({ id: "design", name: "Design", kind: "grid", rows: [] });
  start.stations.push({ id: "second", name: "S2", sights: [] });
  await openJob(start);
  deleteRecord("lists", start.lists[0]);
  deleteRecord("stations", start.stations[0]);
  await pass();
  assert.deepEqual(await storedJob(), { ...start, lists: [start.lists[1]], stations: [start.stations[1]] });
  undo();
  undo();
  await pass();
  assert.deepEqual(await storedJob(), start);
});

test("undo does not reach from one job into another", async () => {
  const first = await openJob();
  editAndTell("Rename", renamed("One"));
  await openJob(smallJob("Quarry"));
  assert.equal(toast.value, null);
  undo();
  await pass();
  assert.equal(job().name, "Quarry");
  assert.equal((await storedJob(first)).name, "One");
});

test("a job that is left and opened again before it is written keeps its edit", async () => {
  const id = await openJob();
  rename("One");
  show(undefined);
  show(await draftOf(id));
  assert.equal(job().name, "One");
});

test("a job from an earlier version says so at its first opening only", async () => {
  const id = await openJob({ ...smallJob(), upgraded: true });
  assert.match(warning.value, /earlier version/);
  warning.value = "";
  show(undefined);
  show(await draftOf(id));
  assert.equal(warning.value, "");
});

test("no undo loses a reading", async () => {
  const id = await openJob();
  rename("One");
  editJob(await draftOf(id), "Reading", withSight({ target: "C" }), withSight({ target: "C", off: true }));
  assert.deepEqual(job().stations[0].sights[2], { target: "C" });
  assert.deepEqual(namesOnTheWayBack(), ["One", "Bridge"]);
  assert.deepEqual(job().stations[0].sights.slice(2), [{ target: "C", off: true }]);
});

test("a reading is a step of its own and is written at once, even while a field has the focus", async () => {
  const id = await openJob();
  document.activeElement = new Field();
  for (const target of ["C", "D"]) editJob(await draftOf(id), "Reading", withSight({ target }));
  await pass();
  assert.deepEqual(targetsOf((await storedJob()).stations[0]), ["A", "B", "C", "D"]);
  assert.equal(history.value.done.length, 2);
});

test("a reading for a job that is not open goes to that job alone", async () => {
  const first = await openJob();
  const second = await openJob(smallJob("Quarry"));
  editJob(await draftOf(first), "Reading", withSight({ target: "C" }));
  await pass();
  assert.deepEqual(targetsOf((await storedJob(first)).stations[0]), ["A", "B", "C"]);
  assert.deepEqual(opened.value, { id: second, job: smallJob("Quarry") });
  assert.deepEqual(history.value.done, []);
});

test("a bookmark takes back the keys that an adapter typed, and leaves no step", async () => {
  await openJob();
  rename("One");
  const back = bookmark();
  rename("One*11");
  back();
  assert.equal(job().name, "One");
  assert.deepEqual(namesOnTheWayBack(), ["Bridge"]);
});

test("a bookmark leads nowhere once a reading has come, or another job is open", async () => {
  const id = await openJob();
  const beforeReading = bookmark();
  editJob(await draftOf(id), "Reading", withSight({ target: "C" }));
  beforeReading();
  assert.deepEqual(targetsOf(job().stations[0]), ["A", "B", "C"]);
  const beforeLeaving = bookmark();
  await openJob(smallJob("Quarry"));
  beforeLeaving();
  assert.equal(job().name, "Quarry");
});
