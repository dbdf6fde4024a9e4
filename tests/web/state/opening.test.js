import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { opened, show } from "../../../web/state/job.js";
import { toast, warning } from "../../../web/state/notices.js";
import { go, route } from "../../../web/state/route.js";
import { openJob, smallJob } from "../support/app.js";
import { dropConnections, flaky } from "../support/flaky.js";

const notes = new Map();
globalThis.sessionStorage = { getItem: (key) => notes.get(key), setItem: (key, value) => notes.set(key, value) };
let pages = 0;

function jobOfSize(size) {
  const job = { ...smallJob("Scan"), stations: [] };
  job.lists[0].rows = Array.from({ length: size }, (_, index) => ({ id: `${index}` }));
  return job;
}

/** A new page at the same address, or with a `place` at none. */
async function start(place) {
  show(undefined);
  if (place) {
    go({ job: "" });
    location.hash = "";
  }
  const page = await import(`../../../web/state/opening.js?${++pages}`);
  page.returnTo(place);
  // The frame asks too, once it is drawn.
  await Promise.all([page.openAddressedJob(), page.openAddressedJob()]);
  return page;
}

test("a job of ordinary size opens again at every start", async () => {
  const id = await openJob(jobOfSize(49_999));
  await start(`#/${id}/points`);
  assert.deepEqual([opened.value.id, route.value.screen], [id, "points"]);
});

for (const [how, placeOf] of [
  ["its address", () => ""],
  ["the last place", (id) => `#/${id}/points`],
]) {
  test(`after a page has died, ${how} leads to the list and not to a large job, which a tap opens`, async () => {
    const id = await openJob(jobOfSize(50_000));
    const page = await start(placeOf(id));
    assert.deepEqual([opened.value, route.value.job], [null, ""]);
    assert.match(toast.value.text, /Scan is a large job/);
    go({ job: id });
    await page.openAddressedJob();
    assert.equal(opened.value.id, id);
  });
}

test("a large job outlasts a reload, but not a death after it", async () => {
  await start();
  const id = await openJob(jobOfSize(50_000));
  dispatchEvent(new Event("pagehide"));
  await start();
  assert.equal(opened.value.id, id);
  await start();
  assert.equal(opened.value, null);
});

test("a job that cannot be read is said to be so", async () => {
  await openJob();
  dropConnections();
  flaky.opens = ["UnknownError", "UnknownError"];
  await start();
  assert.equal(route.value.job, "");
  assert.match(warning.value, /could not be read/);
});
