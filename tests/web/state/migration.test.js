import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { draftOf, edit, history, opened, redo, show, undo } from "../../../web/state/job.js";
import { addJob, importJobs } from "../../../web/state/jobs.js";
import { setUpAt } from "../../../web/state/link/destination.js";
import { warning } from "../../../web/state/notices.js";
import { readEntries } from "../../../web/storage/database.js";
import { job, openJob, pass, renamed, smallJob, storedJob } from "../support/app.js";
import { answer, requests } from "../support/solver.js";

const earlier = (name) => ({ ...smallJob(name), version: 2 });
const today = (job) => ({ ...job, version: 3, settings: { ...job.settings, notes: "migrated" } });
const migrate = () => answer("migrated", ({ file }) => ({ result: { ...today(JSON.parse(file)), upgraded: true } }));

async function stored(job) {
  const { id } = addJob(job);
  await pass();
  return id;
}

test("an earlier job is migrated when it is opened, saved, said to be so once, and is no step", async () => {
  const id = await stored(earlier());
  assert.deepEqual([await storedJob(id), requests], [earlier(), []]);
  show(await draftOf(id));
  await migrate();
  assert.deepEqual(await storedJob(id), today(earlier()));
  assert.deepEqual(history.value, { done: [], undone: [] });
  assert.match(warning.value, /earlier version/);

  warning.value = "";
  show(undefined);
  show(await draftOf(id));
  await pass();
  assert.equal(warning.value, "");
});

test("an edit made meanwhile is kept, and undoing it brings no earlier format back", async () => {
  await openJob(earlier());
  edit("Rename", renamed("Viaduct"));
  await migrate();
  assert.deepEqual(job(), earlier("Viaduct"));
  await migrate();
  assert.deepEqual(await storedJob(), today(earlier("Viaduct")));
  undo();
  assert.deepEqual(job(), today(earlier()));
  redo();
  assert.deepEqual(job(), today(earlier("Viaduct")));
});

test("a job that is left meanwhile does not replace the open one, and says so when it is next opened", async () => {
  const id = await openJob(earlier());
  await openJob(smallJob("Quarry"));
  await migrate();
  assert.deepEqual([job(), warning.value], [smallJob("Quarry"), ""]);
  show(await draftOf(id));
  assert.deepEqual(job(), today(earlier()));
  assert.match(warning.value, /earlier version/);
});

test("a reading for an earlier job that is not open waits for its migration", async () => {
  const id = await stored(earlier());
  const found = setUpAt({ job: id, station: "first" });
  await migrate();
  assert.equal((await found).draft.job.version, 3);
  assert.equal(opened.value, null);
});

test("a job whose migration fails stays as it was stored", async () => {
  await openJob(earlier());
  await answer("migrated", () => ({ fault: "KeyError" }));
  assert.deepEqual(await storedJob(), earlier());
  assert.match(warning.value, /could not be computed/);
});

test("restoring a backup does not add a job again that was never opened", async () => {
  const id = await stored(earlier());
  const backup = { format: "freestation-backup", version: 2, jobs: [earlier()] };
  const restoring = importJobs(new TextEncoder().encode(JSON.stringify(backup)));
  await answer("open_jobs", () => ({ result: { backup: false, jobs: [{ ...today(earlier()), upgraded: true }] } }));
  await migrate();
  await restoring;
  assert.equal((await readEntries()).length, 1);
  assert.deepEqual(await storedJob(id), earlier());
});
