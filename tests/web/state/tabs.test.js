import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { edit, history, opened } from "../../../web/state/job.js";
import { aim, standAt } from "../../../web/state/link/aim.js";
import { warning } from "../../../web/state/notices.js";
import { route } from "../../../web/state/route.js";
import { job, openJob, pass, renamed, storedJob, writeElsewhere } from "../support/app.js";
import { Field } from "../support/page.js";

async function announce(id) {
  const otherTab = new BroadcastChannel("freestation");
  otherTab.postMessage(id);
  await pass();
  otherTab.close();
}

test("each write is announced to the other tabs", async () => {
  const id = await openJob();
  const heard = [];
  const otherTab = new BroadcastChannel("freestation");
  otherTab.onmessage = ({ data }) => heard.push(data);
  edit("Rename", renamed("Mine"));
  await pass();
  otherTab.close();
  assert.deepEqual(heard, [id]);
});

test("another tab's edit is shown, and no undo here takes it back", async () => {
  const id = await openJob();
  edit("Rename", renamed("Mine"));
  await pass();
  await writeElsewhere(id, renamed("Theirs"));
  await announce(id);
  assert.equal(job().name, "Theirs");
  assert.deepEqual(history.value.done, []);
});

test("a job that another tab deletes is closed", async () => {
  const id = await openJob();
  await writeElsewhere(id, (same) => same, true);
  await announce(id);
  assert.equal(opened.value, null);
  assert.equal(route.value.job, "");
});

test("where both tabs have edited, both jobs are kept, and the address and the instrument follow ours", async () => {
  const id = await openJob();
  standAt(id, "first");
  document.activeElement = new Field();
  edit("Rename", renamed("Mine"));
  await writeElsewhere(id, renamed("Theirs"));
  await announce(id);
  assert.equal(job().name, "Mine");
  await pass(25);
  assert.equal((await storedJob(id)).name, "Theirs");
  assert.deepEqual(await storedJob(), job());
  assert.equal(job().name, "Mine (conflicting copy)");
  assert.equal(route.value.job, opened.value.id);
  assert.equal(aim.value.job, opened.value.id);
  assert.ok(warning.value.includes(job().name));
});
