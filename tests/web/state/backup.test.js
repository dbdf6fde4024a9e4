import "../support/page.js";

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { DEFAULTS, device, setDevice } from "../../../web/state/device.js";
import { importing } from "../../../web/state/files.js";
import { edit, opened, show } from "../../../web/state/job.js";
import { backUp, changeJob, importJobs, listJobs, startWithFile } from "../../../web/state/jobs.js";
import { toast, warning } from "../../../web/state/notices.js";
import { route } from "../../../web/state/route.js";
import { eraseJob, readPreferences } from "../../../web/storage/database.js";
import { downloaded, job, openJob, pass, renamed, smallJob, storedJob } from "../support/app.js";
import { dropConnections, flaky } from "../support/flaky.js";
import { answer, requests } from "../support/solver.js";

const DAY = 86_400_000;
const listed = async () => (await listJobs()).map(({ outline, modified }) => [outline.name, modified]);
const names = async () => (await listed()).map(([name]) => name);
const withSite = (site) => (before) => ({ ...before, settings: { ...before.settings, site } });
const bytesOf = (content) => new TextEncoder().encode(JSON.stringify(content));

function checked({ file }) {
  const content = JSON.parse(file);
  if (!content.stations) return { refusal: { code: "bad-job", message: "It is damaged." } };
  return { result: { backup: false, jobs: [content] } };
}

async function take(content, fileTime) {
  const taking = importJobs(bytesOf(content), fileTime);
  await pass();
  while (requests.length) await answer("open_jobs", checked);
  await taking;
  await pass();
}

async function eraseDevice() {
  show(undefined);
  for (const { id } of await listJobs()) await eraseJob(id);
  await setDevice(DEFAULTS);
}

beforeEach(eraseDevice);

test("a restore on an erased device brings back the jobs in their order, with their dates, and the settings", async (t) => {
  for (const name of ["Bridge", "Quarry", "Dam"]) {
    await openJob(smallJob(name));
    await pass(DAY);
  }
  const settings = { theme: "dark", language: "sl", angles: "gon", systems: ["EPSG:3794"], protocol: "gsi" };
  await setDevice({ ...settings, units: { angle: "gon" }, port: "1:2", connected: true });
  const before = await listed();
  const backup = await downloaded(t, backUp);
  await eraseDevice();
  await pass(DAY);
  await take(backup);
  assert.deepEqual(await listed(), before);
  assert.deepEqual(await readPreferences(), { ...DEFAULTS, ...settings });
  assert.deepEqual(device.value, { ...DEFAULTS, ...settings });
});

test("a backup replaces no setting that was made here, and one that is not valid is passed over", async () => {
  await setDevice({ theme: "light" });
  const given = {
    theme: "dark",
    entry: "keypad",
    angles: "mil",
    systems: "x",
    lines: { gsi: null },
    protocol: "x",
    grids: [1],
  };
  await take({ format: "freestation-backup", version: 3, jobs: [], device: given });
  assert.deepEqual(device.value, { ...DEFAULTS, theme: "light", entry: "keypad" });
});

test("a backup with no dates keeps its order, and takes the file's date", async () => {
  await take(
    { format: "freestation-backup", version: 1, jobs: ["Dam", "Quarry"].map((name) => smallJob(name)) },
    5 * DAY,
  );
  assert.deepEqual(await listed(), [
    ["Dam", 5 * DAY],
    ["Quarry", 5 * DAY - 1],
  ]);
});

test("an older state of a job is restored beside it, under its date, and only once", async (t) => {
  const id = await openJob();
  const [[, then]] = await listed();
  const backup = await downloaded(t, backUp);
  await pass(DAY);
  edit("Edit", withSite("North"));
  await pass();
  await take(backup);
  await take(backup);
  const date = new Date(then).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  assert.deepEqual(await listed(), [
    ["Bridge", Date.now()],
    [`Bridge (as of ${date})`, then],
  ]);
  assert.equal((await storedJob(id)).settings.site, "North");
});

test("a restored job takes the date of its next edit", async () => {
  await take({ format: "freestation-backup", version: 3, jobs: [smallJob()], modified: [new Date(DAY)] });
  await changeJob((await listJobs())[0].id, { name: "Viaduct" });
  await pass();
  assert.deepEqual(await listed(), [["Viaduct", Date.now()]]);
});

test("each copy from the office gets a name of its own, and one that is here already is opened", async () => {
  const id = await openJob();
  for (const site of ["North", "South", "North"]) await take(withSite(site)(smallJob()));
  assert.equal(new Set(await names()).size, 3);
  assert.equal((await names()).length, 3);
  assert.match(job().name, /^Bridge \(imported .*\)$/);
  assert.equal(job().settings.site, "North");

  await take(Object.fromEntries(Object.entries(smallJob()).reverse()));
  assert.deepEqual([route.value.job, opened.value.id, (await names()).length], [id, id, 3]);
  assert.match(toast.value.text, /here already/);
});

test("a damaged job in a backup is named, and does not keep the others out", async () => {
  await take({ format: "freestation-backup", version: 3, jobs: [{ name: "Dam" }, smallJob()] });
  assert.deepEqual(await names(), ["Bridge"]);
  assert.equal(warning.value, "Dam was not restored. It is damaged.");
  assert.equal(toast.value.text, "Restored 1 of 2 jobs");
});

test("a device that cannot be read is not restored to as if it were empty", async (t) => {
  await openJob();
  const backup = await downloaded(t, backUp);
  await pass();
  dropConnections();
  flaky.opens = ["UnknownError", "UnknownError"];
  await assert.rejects(importJobs(bytesOf(backup)), /could not be read/);
  assert.deepEqual(await names(), ["Bridge"]);
});

test("a backup says how many deleted jobs it leaves out", async (t) => {
  await openJob();
  await changeJob(await openJob(smallJob("Quarry")), { deleted: true });
  await downloaded(t, backUp);
  assert.equal(toast.value.text, "The backup leaves out 1 deleted job");
});

const fieldFile = () => Object.assign(new Blob(["110001+00000001"]), { name: "day.gsi" });

test("a field file whose import is cancelled leaves no job, not even while the dialog is open", async () => {
  await startWithFile(fieldFile());
  await pass();
  assert.deepEqual([job().name, importing.value.name, await names()], ["day", "day.gsi", []]);
  importing.value = null;
  await passTwice();
  assert.deepEqual([opened.value, route.value.job, await names()], [null, "", []]);
});

test("a field file that is imported stays open in its job", async () => {
  await startWithFile(fieldFile());
  importing.value = null;
  edit("Import", renamed("day 1"));
  await passTwice();
  assert.deepEqual([route.value.job, await names()], [opened.value.id, ["day 1"]]);
});

async function passTwice() {
  await pass();
  await pass();
}
