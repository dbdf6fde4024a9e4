import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { addressOf, go, route } from "../../../web/state/route.js";
import { goBack } from "../support/page.js";

const STAKING = { job: "j", screen: "station", record: "s", mode: "stake-out" };

test("a place is written to the address and read from it", () => {
  go(STAKING);
  assert.equal(location.hash, "#/j/station/s/stake-out");
  assert.deepEqual(route.value, STAKING);
});

test("another place keeps the job and the screen, but not the record or the mode", () => {
  go(STAKING);
  assert.equal(addressOf({ screen: "points" }), "#/j/points");
  assert.equal(addressOf({ record: "t" }), "#/j/station/t");
});

test("a mode needs a record, and a screen needs a job", () => {
  go(STAKING);
  assert.equal(addressOf({ mode: "stake-out" }), "#/j/station");
  assert.equal(addressOf({ job: "" }), "#/");
});

test("the back button returns to the last place that was not replaced", () => {
  go(STAKING);
  go({ screen: "points" });
  go({ screen: "report" }, true);
  assert.equal(route.value.screen, "report");
  goBack();
  assert.deepEqual(route.value, STAKING);
});

test("an address with a job alone opens its station", () => {
  location.hash = "#/j";
  dispatchEvent(new Event("hashchange"));
  assert.deepEqual(route.value, { job: "j", screen: "station", record: "", mode: "" });
});
