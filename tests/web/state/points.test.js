import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { undo } from "../../../web/state/job.js";
import { stateOrder, swapAxes } from "../../../web/state/points.js";
import { job, openJob, smallJob } from "../support/app.js";

const POINT = { id: "A", e: "1", n: "2", sigma_e: "3" };
const SWAPPED = { id: "A", n: "1", e: "2", sigma_n: "3" };
const rows = () => job().lists.map((list) => list.rows);

function openLists(...lists) {
  return openJob({ ...smallJob(), lists: lists.map((rows, index) => ({ id: `${index}`, kind: "grid", rows })) });
}

test("swapping the axes takes the sigmas along, in that list alone", async () => {
  await openLists([POINT], [POINT]);
  swapAxes(job().lists[0]);
  assert.deepEqual(rows(), [[SWAPPED], [POINT]]);
  undo();
  assert.deepEqual(rows(), [[POINT], [POINT]]);
});

for (const [order, settled] of [
  ["en", POINT],
  ["ne", SWAPPED],
]) {
  test(`the order ${order} settles only the points whose file left it open`, async () => {
    await openLists([{ ...POINT, order: "open" }, POINT]);
    stateOrder(job().lists, order);
    assert.deepEqual(rows(), [[settled, POINT]]);
  });
}
