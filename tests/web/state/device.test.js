import "../support/page.js";

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { starts } from "../../../web/solver/client.js";
import { DEFAULTS, device, loadDevice, setDevice } from "../../../web/state/device.js";
import { jobsUsing } from "../../../web/state/grids.js";
import { changeJob } from "../../../web/state/jobs.js";
import { changePreferences, readPreferences } from "../../../web/storage/database.js";
import { readGrid } from "../../../web/storage/grids.js";
import { disk, openJob, pass, smallJob } from "../support/app.js";
import { dropConnections, flaky, passSeconds } from "../support/flaky.js";
import "../support/solver.js";

const GRID = { name: "land.gsb", hash: "abc", kind: "grid" };
const SET = { theme: "dark", backup: 1234, grids: [GRID], folds: { deleted: true }, place: "#/old/points" };

const setElsewhere = (changes) => changePreferences((stored) => ({ ...stored, ...changes }));

async function announce() {
  const otherTab = new BroadcastChannel("freestation device");
  otherTab.postMessage("");
  await pass();
  otherTab.close();
}

beforeEach(async () => {
  await changePreferences(() => ({}));
  device.value = DEFAULTS;
});

test("where the first opens fail, no default is written over a setting, and the settings come later", async () => {
  await setElsewhere(SET);
  dropConnections();
  flaky.opens = ["UnknownError", "UnknownError"];
  const loading = loadDevice();
  await pass();
  await setDevice({ place: "#/", folds: { ...device.value.folds, options: true } });
  const wanted = { ...DEFAULTS, ...SET, place: "#/", folds: { deleted: true, options: true } };
  assert.deepEqual(await readPreferences(), wanted);
  await passSeconds(3);
  await loading;
  assert.deepEqual(device.value, wanted);
});

test("a setting that could not be written holds, and is written later", async () => {
  Object.assign(disk, { store: "device", failure: "UnknownError" });
  await setDevice({ theme: "dark" });
  await announce();
  assert.equal(device.value.theme, "dark");
  disk.failure = "";
  await passSeconds(3);
  assert.equal((await readPreferences()).theme, "dark");
});

test("a change of screen in one tab leaves the grid file that another has added", async () => {
  await setElsewhere({ grids: [GRID] });
  await setDevice({ place: "#/job/report" });
  assert.deepEqual((await readPreferences()).grids, [GRID]);
});

test("a tab takes over another's settings, but not its place or its instrument", async () => {
  await setDevice({ place: "#/mine/station" });
  await setElsewhere({ ...SET, connected: true });
  await announce();
  assert.deepEqual(device.value, { ...DEFAULTS, ...SET, place: "#/mine/station" });
});

test("other tabs are told of a setting, but not of a change of screen", async () => {
  let heard = 0;
  const otherTab = new BroadcastChannel("freestation device");
  otherTab.onmessage = () => heard++;
  await setDevice({ place: "#/job/report" });
  await setDevice({ theme: "dark" });
  await pass();
  otherTab.close();
  assert.equal(heard, 1);
});

test("the solver starts anew only for a grid file that it has missed, or that has gone", async () => {
  const before = starts.value;
  const restartsAfter = async (grids) => {
    await setElsewhere({ grids });
    await announce();
    return starts.value - before;
  };
  const other = { ...GRID, hash: "other" };
  await readGrid(GRID.hash);
  assert.equal(await restartsAfter([other]), 0);
  assert.equal(await restartsAfter([other, GRID]), 1);
  assert.equal(await restartsAfter([GRID]), 2);
});

test("the jobs that use a grid file are known before it is removed", async () => {
  const using = (name, keys) => ({
    ...smallJob(name),
    transformations: [{ id: "t", name: "T", type: "convert", ...keys }],
  });
  await openJob(using("Shifted", { grid_hash: "abc" }));
  await openJob(using("Levelled", { geoid_hash: "abc" }));
  await openJob(using("Elsewhere", { grid_hash: "other" }));
  await changeJob(await openJob(using("Deleted", { grid_hash: "abc" })), { deleted: true });
  assert.deepEqual(await jobsUsing("abc"), ["Levelled", "Shifted"]);
});
