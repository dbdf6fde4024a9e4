import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { editRecord, undo } from "../../../web/state/job.js";
import { aim, standAt } from "../../../web/state/link/aim.js";
import { inTurn } from "../../../web/state/link/queue.js";
import { warning } from "../../../web/state/notices.js";
import { route } from "../../../web/state/route.js";
import { addStation, dismissDoubt, join, splitAt } from "../../../web/state/setups.js";
import { timeNow } from "../../../web/state/time.js";
import { job, openJob, pass, smallJob, targetsOf } from "../support/app.js";
import { answer } from "../support/solver.js";

const names = () => job().stations.map(({ name }) => name);

function twoSetUps(first, second) {
  const start = smallJob();
  const stations = [
    { ...start.stations[0], ...first },
    { id: "second", name: "S2", sights: [{ target: "C" }], ...second },
  ];
  return { ...start, stations };
}

test("a new set-up is measured as the one before it, has no heights, and is shown", async () => {
  await openJob();
  editRecord("stations", "first", { method: "helmert", prism_constant: "-30", hi: "1.55" });
  addStation(job(), job().stations[0]);
  const added = job().stations[1];
  assert.deepEqual(JSON.parse(JSON.stringify(added)), {
    id: added.id,
    name: "S2",
    stands: "auto",
    method: "helmert",
    prism_constant: "-30",
    sights: [],
    time: timeNow(),
  });
  assert.equal(route.value.record, added.id);
  undo();
  assert.deepEqual(names(), ["S1"]);
});

test("a free station never takes the name of a point, on which it would then stand", async () => {
  await openJob();
  editRecord("stations", "first", { sights: [{ target: "s2" }] });
  editRecord("lists", "control", { rows: [{ id: "S3" }] });
  addStation(job(), undefined);
  assert.deepEqual(names(), ["S1", "S4"]);
});

test("further set-ups on one point are numbered", async () => {
  await openJob();
  for (let count = 0; count < 3; count++) addStation(job(), undefined, "A");
  assert.deepEqual(names(), ["S1", "A", "A #2", "A #3"]);
});

test("the instrument moves to a new set-up of its own job only", async () => {
  const id = await openJob();
  standAt("another", "there");
  addStation(job(), undefined);
  assert.equal(aim.value.station, "there");
  standAt(id, "first");
  addStation(job(), undefined);
  assert.equal(aim.value.station, job().stations[2].id);
});

/** Splits the set-up that the request brings. */
function parts({ arguments: { key, row, added, name }, records }) {
  const { sights, ...first } = records.find(({ id }) => id === key);
  return {
    result: [
      { ...first, sights: sights.slice(0, row) },
      { id: added, name, sights: sights.slice(row) },
    ],
  };
}

test("a split puts the new set-up right after its own, moves the instrument, and is one step", async () => {
  const start = twoSetUps();
  standAt(await openJob(start), "first");
  splitAt(job().stations[0], 1);
  await answer("split", parts);
  assert.deepEqual(job().stations.map(targetsOf), [["A"], ["B"], ["C"]]);
  assert.deepEqual(names(), ["S1", "S3", "S2"]);
  assert.equal(aim.value.station, job().stations[1].id);
  undo();
  assert.deepEqual(job(), start);
});

test("a reading that comes while a split is worked out is kept, and goes with the later sights", async () => {
  await openJob();
  splitAt(job().stations[0], 1);
  await pass();
  const stored = {};
  inTurn(() => new Promise((resolve) => (stored.resolve = resolve)));
  await answer("split", parts);
  editRecord("stations", "first", { sights: [...job().stations[0].sights, { target: "C" }] });
  stored.resolve();
  await answer("split", parts);
  assert.deepEqual(job().stations.map(targetsOf), [["A"], ["B", "C"]]);
});

test("a split is given up if its sight is deleted meanwhile", async () => {
  await openJob();
  splitAt(job().stations[0], 1);
  await pass();
  editRecord("stations", "first", { sights: [job().stations[0].sights[0], { target: "C" }] });
  await answer("split", parts);
  assert.deepEqual(job().stations.map(targetsOf), [["A", "C"]]);
});

test("a join stores Python's records, moves the instrument, and is one step", async () => {
  const start = twoSetUps();
  standAt(await openJob(start), "second");
  join(...job().stations);
  const fix = { stations: [{ ...start.stations[0], hi: "1.5" }], lists: [{ ...start.lists[0], rows: [] }] };
  const request = await answer("join", () => ({ result: fix }));
  assert.deepEqual(request.arguments, { first: "first", second: "second" });
  assert.deepEqual(job(), { ...start, ...fix });
  assert.equal(aim.value.station, "first");
  undo();
  assert.deepEqual(job(), start);
});

test("a join that Python refuses changes nothing, and says why", async () => {
  await openJob(twoSetUps());
  join(...job().stations);
  await answer("join", () => ({ refusal: { code: "", message: "They differ." } }));
  assert.deepEqual([names(), warning.value], [["S1", "S2"], "They differ."]);
});

test("a doubt that is dismissed goes into the history as it was stored", async () => {
  const message = { text: "Line 3 is odd.", message: "Line {line} is odd.", values: { line: "3" } };
  const doubts = [
    { code: "odd", severity: "warning", message },
    { code: "odd", severity: "error", message: "Another" },
  ];
  await openJob(twoSetUps({ doubts }));
  dismissDoubt(job().stations[0], doubts[0]);
  assert.deepEqual(job().stations[0].doubts, [doubts[1]]);
  assert.deepEqual(job().stations[0].changes, [
    {
      text: "Checked, and found to have no effect: Line 3 is odd.",
      message: "Checked, and found to have no effect: {doubt}",
      values: { doubt: message },
    },
  ]);
});
