import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  nextHeights,
  targetHeight,
  withChosenHeight,
  withSights,
  withTargetHeight,
  withTypedSights,
} from "../../../web/state/heights.js";

const LOW = { target: "A", hz: "10", ht: "1.3" };
const HIGH = { target: "B", hz: "20", ht: "2.5" };
const heights = ({ sights }) => sights.map(({ ht }) => ht);

test("a new sight begins with the last one's heights", () => {
  assert.deepEqual(nextHeights({ sights: [LOW, { ...HIGH, hi: "1.6" }] }), { hi: "1.6", ht: "2.5" });
});

test("deleting the last sight does not change the height of the pole", () => {
  const station = { sights: [LOW, HIGH] };
  assert.equal(targetHeight(withSights(station, [LOW])), "2.5");
  assert.equal(targetHeight(withTypedSights(station, [LOW])), "2.5");
});

test("a height that is typed into a new sight is the one in force", () => {
  assert.equal(targetHeight(withTypedSights({ ht: "1.8", sights: [LOW] }, [LOW, HIGH])), "2.5");
});

test("a new height goes to the rows that wait with the old one, and to no reading", () => {
  const sights = [LOW, { target: "C", ht: "0.1" }, { target: "D", ht: "1.3" }];
  assert.deepEqual(heights(withTargetHeight({ sights }, "2")), ["1.3", "0.1", "2"]);
});

test("one answer settles the readings that came with the same two heights", () => {
  const asking = { hz: "30", ht_sent: "1.3", ht_set: "1.8" };
  const chosen = withChosenHeight({ sights: [asking, { ...asking, ht_sent: "2" }, asking] }, asking, "1.3");
  assert.deepEqual(heights(chosen), ["1.3", undefined, "1.3"]);
  assert.equal(targetHeight(chosen), "1.3");
});
