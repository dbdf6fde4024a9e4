import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { addImported, usualList, waitingStation } from "../../../web/state/adding.js";
import { undo } from "../../../web/state/job.js";
import { go } from "../../../web/state/route.js";
import { job, openJob, smallJob } from "../support/app.js";

const OWN = { id: "A", e: "1", n: "2" };
const GIVEN = { id: "A", e: "5", n: "6", file_id: "f" };
const NOTHING = { kind: "grid", keys: {}, lists: [], rows: [], replaced: {}, stations: [], notices: [], vectors: [] };
const DAY = { ...NOTHING, rows: [GIVEN], stations: [{ name: "T", file: "day", file_id: "f", sights: [{}] }] };

const list = (name, rows, more) => ({ id: name, name, kind: "grid", control: true, rows, ...more });
const lists = () => job().lists.map(({ name, control, rows }) => [name, control, rows]);
const addDay = (day = DAY) => addImported("day", day, "", "dd.mmss");
const addPoints = () => addImported("points", { ...NOTHING, rows: [OWN] }, usualList(job()), "dd.mmss");

async function open(screen, ...lists) {
  await openJob({ ...smallJob(), lists });
  go({ screen });
}

test("a field file's points get a control list of their own, in the same step as its set-ups", async () => {
  await open("points", list("Control", [OWN]));
  const before = job();
  addDay();
  assert.deepEqual(lists(), [
    ["Control", true, [OWN]],
    ["day", true, [GIVEN]],
  ]);
  undo();
  assert.equal(job(), before);
});

test("they take the place of an untouched empty list", async () => {
  await open("points", list("Control", []));
  addDay();
  assert.deepEqual(lists(), [["day", true, [GIVEN]]]);
});

for (const touched of [list("Pillars", []), list("Control", [], { crs: "EPSG:3794" })]) {
  test(`an empty list that the user has prepared stays: ${JSON.stringify(touched)}`, async () => {
    await open("points", touched);
    addDay();
    assert.deepEqual(job().lists[0], touched);
    assert.deepEqual(job().lists[1].rows, [GIVEN]);
  });
}

test("a field file with no points adds no list", async () => {
  await open("points", list("Control", []));
  addDay({ ...DAY, rows: [] });
  assert.deepEqual(lists(), [["Control", true, []]]);
});

for (const screen of ["points", "station", "survey"]) {
  test(`on the ${screen} screen, a later list becomes control beside a file's, even one with an edited row`, async () => {
    await open(screen, list("day", [GIVEN, { id: "B" }]));
    addPoints();
    assert.deepEqual(lists(), [
      ["day", true, [GIVEN, { id: "B" }]],
      ["points", true, [OWN]],
    ]);
  });
}

test("an empty list that takes the user's first points becomes control", async () => {
  await open("points", list("List 1", [], { control: false }), list("day", [GIVEN]));
  addPoints();
  assert.deepEqual(lists()[0], ["List 1", true, [OWN]]);
});

test("beside the user's own control, a further list is no control", async () => {
  await open("points", list("List 1", [], { control: false }), list("Control", [OWN]));
  addPoints();
  assert.deepEqual(lists()[0], ["List 1", false, [OWN]]);
});

test("a list that is imported for a transformation is no control", async () => {
  await open("transform", list("day", [GIVEN]));
  addPoints();
  assert.deepEqual(lists()[1], ["points", false, [OWN]]);
});

test("only a station with no sights waits for a file, and it goes only if Python has replaced it", async () => {
  await openJob();
  assert.equal(waitingStation(job()), null);
  await openJob({ ...smallJob(), stations: [{ id: "first", name: "S1", sights: [] }] });
  assert.equal(waitingStation(job()), "first");
  addDay();
  assert.equal(job().stations.length, 2);
  undo();
  const merged = { ...DAY.stations[0], id: "first" };
  addDay({ ...DAY, stations: [merged], instead_of: "first" });
  assert.deepEqual(job().stations, [merged]);
});
