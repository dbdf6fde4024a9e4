import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { draftOf, editJob } from "../../../web/state/job.js";
import { readInbox } from "../../../web/storage/database.js";
import { inboxFilled, newReceived } from "../../../web/storage/inbox.js";
import { dropReceived, keepReceived, saving } from "../../../web/storage/saving.js";
import { disk, openJob, pass, renamed, storedJob } from "../support/app.js";

const texts = async () => (await readInbox()).map(({ text }) => text);

function receive(text) {
  const received = { ...newReceived(), text };
  keepReceived(received);
  return received;
}

test("what arrives is written at once, and is read back in its order", async () => {
  const sent = Array.from({ length: 12 }, (_, index) => `line ${index}`);
  const lines = sent.map(receive);
  await pass();
  assert.deepEqual(await texts(), sent);
  assert.equal(inboxFilled.value, true);
  for (const line of lines) dropReceived(line);
  await pass();
  assert.deepEqual(await texts(), []);
  assert.equal(inboxFilled.value, false);
});

test("a reading leaves the inbox only with the write of its job", async () => {
  const draft = await draftOf(await openJob());
  const line = receive("line");
  await pass();
  disk.failure = "UnknownError";
  dropReceived(line, editJob(draft, "Reading", renamed("With the reading")));
  await pass();
  assert.deepEqual(await texts(), ["line"]);
  assert.equal((await storedJob()).name, "Bridge");
  disk.failure = "";
  await pass(3000);
  assert.deepEqual(await texts(), []);
  assert.equal((await storedJob()).name, "With the reading");
});

for (const failure of ["QuotaExceededError", "UnknownError"]) {
  test(`after a ${failure} a line is not called saved, and is tried again`, async () => {
    Object.assign(disk, { store: "inbox", failure });
    const line = receive("line");
    await pass();
    assert.equal(saving.value.pending, true);
    assert.notEqual(saving.value.trouble, "");
    disk.failure = "";
    await pass(3000);
    assert.deepEqual(await texts(), ["line"]);
    dropReceived(line);
  });
}
