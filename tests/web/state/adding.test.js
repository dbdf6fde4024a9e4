import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { outlineOf } from "../../../web/model.js";
import { ask } from "../../../web/solver/client.js";
import { unpacked } from "../../../web/solver/packing.js";
import { addImported, placeAtHand, removeFile } from "../../../web/state/adding.js";
import { edit, history, undo } from "../../../web/state/job.js";
import { go, route } from "../../../web/state/route.js";
import { job, openJob, pass, renamed, smallJob, storedJob } from "../support/app.js";
import { answer } from "../support/solver.js";

const FILE = { id: "f", name: "day", contents: {} };
const STATION = { id: "t", name: "T", file_id: "f", sights: [{ target: "A", record: "f:1-1" }] };

function changes(records, order, parted = "1") {
  const { lists, stations, transformations } = outlineOf(job());
  return {
    order: { lists, stations, transformations, files: [], ...order },
    records,
    settings: job().settings,
    parted,
  };
}

function addDay() {
  const day = changes([FILE, STATION], { stations: ["first", "t"], files: ["f"] });
  addImported({ changes: day, label: "Imported", into: "", stations: ["t"] });
}

test("an import is one step, is stored with its file, and leaves the other records as they are", async () => {
  await openJob();
  const before = job();
  addDay();
  await pass(1000);
  assert.deepEqual([(await storedJob()).files, route.value.record], [[FILE], "t"]);
  assert.equal(job().stations[0], before.stations[0]);
  assert.equal(job().settings, before.settings);
  undo();
  assert.equal(job(), before);
});

test("a list that is imported for a transformation takes its empty place", async () => {
  await openJob({ ...smallJob(), transformations: [{ id: "fit", name: "Fit", type: "fit", source: "control" }] });
  go({ screen: "transform", record: "fit" });
  assert.equal(placeAtHand(job()).purpose, "other");
  const list = { id: "new", name: "New", kind: "grid", rows: [] };
  addImported({ changes: changes([list], { lists: ["control", "new"] }), label: "", into: "new", stations: [] });
  assert.equal(job().transformations[0].target, "new");
});

test("only a station with no sights waits for a file", async () => {
  await openJob();
  assert.equal(placeAtHand(job()).waiting, "");
  await openJob({ ...smallJob(), stations: [{ id: "first", name: "S1", sights: [] }] });
  assert.equal(placeAtHand(job()).waiting, "first");
});

test("a new parting is stored with no step to undo, and the question is put again about it", async () => {
  await openJob();
  addDay();
  const asked = ask("survey", {}, job());
  await answer("survey", () => ({ parted: changes([{ ...STATION, name: "U" }], { files: ["f"] }, "2") }));
  const again = await answer("survey", () => ({ result: "answer" }));
  assert.deepEqual([await asked, again.job.parted], ["answer", "2"]);
  assert.deepEqual([job().stations[1].name, history.value.done.length], ["U", 1]);
});

test("a new parting never overwrites an edit that was made meanwhile", async () => {
  await openJob();
  addDay();
  const asked = ask("survey", {}, job());
  const stale = changes([{ ...STATION, name: "U" }], { files: ["f"] }, "2");
  edit("Edit", renamed("Later"));
  await answer("survey", () => ({ parted: stale }));
  await answer("survey", () => ({ result: "answer" }));
  await asked;
  assert.deepEqual([job().name, job().parted], ["Later", "1"]);
});

test("taking a file out is one step", async () => {
  await openJob();
  addDay();
  const before = job();
  removeFile({ key: "f", name: "day" });
  await answer("without_file", () => ({ result: changes([], { stations: ["first"] }, "") }));
  assert.deepEqual([job().files, job().stations.length], [[], 1]);
  undo();
  assert.equal(job(), before);
});

test("a list's points as they were received go to the solver only when a file is added or taken out", async () => {
  const points = { count: 1, columns: { id: "A" } };
  await openJob({ ...smallJob(), files: [{ id: "f", name: "list", into: "control", points }] });
  const sent = [];
  for (const method of ["survey", "without_file", "survey", "preview"]) {
    ask(method, {}, job());
    const { records } = await answer(method, () => ({ result: null }));
    sent.push(records.find(({ id }) => id === "f")?.points.columns);
  }
  assert.deepEqual(sent, [{}, points.columns, undefined, undefined]);
});

test("a file whose points cross only with its list gets them back", () => {
  const points = { count: 2, columns: { id: "A\nB", order: "assumed\nassumed" } };
  const list = { id: "list", rows: { type: "rows", ...points } };
  const { records } = unpacked({ records: [list, { id: "f", into: "list", points: null }] }, []);
  assert.deepEqual([records[0].rows[1], records[1].points], [{ id: "B", order: "assumed" }, points]);
});
