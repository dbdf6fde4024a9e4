import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { catalogue, ENGLISH } from "../../../web/language/say.js";
import { device } from "../../../web/state/device.js";
import { amend, edit, history, opened, undo } from "../../../web/state/job.js";
import {
  addJob,
  backUp,
  changeJob,
  duplicate,
  erase,
  exportUnsaved,
  listJobs,
  openExample,
  refreshJobs,
} from "../../../web/state/jobs.js";
import { toast } from "../../../web/state/notices.js";
import { route } from "../../../web/state/route.js";
import { saving } from "../../../web/storage/saving.js";
import { disk, downloaded, job, openJob, pass, renamed, smallJob, storedJob } from "../support/app.js";

const names = async () => (await listJobs()).map(({ outline }) => outline.name);

test("a new job is saved, opened and named in the address", async () => {
  const id = await openJob();
  assert.deepEqual(await storedJob(id), smallJob());
  assert.deepEqual(route.value, { job: id, screen: "station", record: "", mode: "" });
});

test("a job that holds only transformations opens on their screen", async () => {
  await openJob({ ...smallJob(), stations: [], transformations: [{ id: "fit", name: "Fit 1", type: "fit" }] });
  assert.equal(route.value.screen, "transform");
});

test("the job that was changed last is listed first", async () => {
  const first = await openJob();
  await openJob(smallJob("Quarry"));
  assert.deepEqual(await names(), ["Quarry", "Bridge"]);
  await pass(1000);
  await changeJob(first, { name: "Viaduct" });
  await pass();
  assert.deepEqual(await names(), ["Viaduct", "Quarry"]);
  assert.equal(job().name, "Quarry");
});

test("a job whose edit could not be saved is listed once, as it is in memory", async () => {
  await openJob();
  disk.failure = "UnknownError";
  edit("Rename", renamed("Viaduct"));
  await pass();
  assert.deepEqual(await names(), ["Viaduct"]);
});

test("a deleted job is closed, and stays whole until it is erased", async () => {
  const id = await openJob();
  await changeJob(id, { deleted: true });
  await pass();
  assert.equal(opened.value, null);
  assert.equal((await listJobs())[0].deleted, true);
  await changeJob(id, { deleted: false });
  await pass();
  assert.equal((await listJobs())[0].deleted, false);
  assert.deepEqual(await storedJob(id), smallJob());
});

test("a job is erased while the storage is full, and no later try brings it back", async () => {
  const other = await openJob(smallJob("Quarry"));
  const id = await openJob();
  disk.failure = "QuotaExceededError";
  await changeJob(id, { deleted: true });
  await pass();
  await erase(id);
  assert.deepEqual(saving.value, { pending: false, trouble: "" });
  disk.failure = "";
  await pass(3000);
  assert.deepEqual(await names(), ["Quarry"]);
  assert.deepEqual(await storedJob(other), smallJob("Quarry"));
});

test("all that could not be saved is offered as a file", async (t) => {
  await openJob();
  disk.failure = "UnknownError";
  edit("Rename", renamed("Viaduct"));
  await pass();
  assert.deepEqual(await downloaded(t, exportUnsaved), smallJob("Viaduct"));
  addJob(smallJob("Quarry"));
  assert.deepEqual((await downloaded(t, exportUnsaved)).jobs, [smallJob("Viaduct"), smallJob("Quarry")]);
});

test("a backup holds the latest edit and no deleted job, and its time is kept", async (t) => {
  await changeJob(await openJob(smallJob("Quarry")), { deleted: true });
  await openJob();
  edit("Rename", renamed("Viaduct"));
  assert.deepEqual((await downloaded(t, backUp)).jobs, [smallJob("Viaduct")]);
  assert.equal(device.value.backup, Date.now());
});

test("a job that is not deleted is not erased", async () => {
  const id = await openJob();
  await erase(id);
  edit("Rename", renamed("Viaduct"));
  await erase(id);
  await pass();
  assert.deepEqual(await storedJob(id), smallJob("Viaduct"));
});

test("copies are named in the user's language, each differently", async () => {
  await openJob();
  catalogue.value = { ...ENGLISH, code: "de", messages: { "after a job's name\x04copy": ["Kopie"] } };
  for (const _ of [1, 2]) {
    await refreshJobs();
    duplicate(job());
    await pass(1000);
  }
  catalogue.value = ENGLISH;
  assert.deepEqual(await names(), ["Bridge (Kopie) 2", "Bridge (Kopie)", "Bridge"]);
});

test("an example is known as one in any language, also after an edit", async () => {
  openExample(smallJob(), "Primer");
  await pass();
  const { id } = opened.value;
  await openJob();
  await changeJob(id, { deleted: true });
  await pass();
  assert.deepEqual((await listJobs()).map(({ example }) => example).sort(), ["Primer", undefined]);
});

test("what follows from an edit is saved, and leaves Undo, Redo, the toast and the date as they are", async () => {
  await openJob();
  edit("Rename", renamed("Viaduct"));
  undo();
  await pass();
  const [steps, told, [{ modified }]] = [history.value, toast.value, await listJobs()];
  await pass(1000);
  amend((before) => ({ ...before, files: [{ id: "file", name: "day.gsi" }] }));
  await pass();
  assert.deepEqual(await storedJob(), { ...smallJob(), files: [{ id: "file", name: "day.gsi" }] });
  assert.deepEqual([history.value, toast.value, (await listJobs())[0].modified], [steps, told, modified]);
});
