import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { editRecord, undo } from "../../../web/state/job.js";
import { aim, standAt } from "../../../web/state/link/aim.js";
import { warning } from "../../../web/state/notices.js";
import { route } from "../../../web/state/route.js";
import { addStation, join, splitAt } from "../../../web/state/setups.js";
import { job, openJob, smallJob, targetsOf } from "../support/app.js";

const names = () => job().stations.map(({ name }) => name);
const heights = ({ sights }) => sights.map(({ hi }) => hi);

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

test("a split keeps each sight with its instrument height, moves the instrument, and is one step", async () => {
  const start = twoSetUps({ sights: [{ target: "A", hi: "1.5" }, { target: "B" }] });
  standAt(await openJob(start), "first");
  splitAt(job().stations[0], 1);
  assert.deepEqual(job().stations.map(targetsOf), [["A"], ["B"], ["C"]]);
  assert.deepEqual(heights(job().stations[1]), ["1.5"]);
  assert.equal(aim.value.station, job().stations[1].id);
  undo();
  assert.deepEqual(job(), start);
});

test("a join keeps the second set-up's instrument height, and moves the instrument", async () => {
  standAt(await openJob(twoSetUps({ hi: "1.5" }, { hi: "1.6" })), "second");
  join(...job().stations);
  assert.deepEqual(job().stations.map(targetsOf), [["A", "B", "C"]]);
  assert.equal(job().stations[0].hi, "1.5");
  assert.deepEqual(heights(job().stations[0]), [undefined, undefined, "1.6"]);
  assert.equal(aim.value.station, "first");
});

test("set-ups with different prism constants are not joined", async () => {
  await openJob(twoSetUps({}, { prism_constant: "-30" }));
  join(...job().stations);
  assert.deepEqual(names(), ["S1", "S2"]);
  assert.match(warning.value, /prism constants/);
});
