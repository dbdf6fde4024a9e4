import "../support/page.js";

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { install } from "@sinonjs/fake-timers";
import { tell, toast, warn, warning, warnUntilDismissed } from "../../../web/state/notices.js";
import { go } from "../../../web/state/route.js";

const clock = install({ toFake: ["setTimeout", "clearTimeout"] });
const messages = () => [toast.value?.text ?? "", warning.value];

beforeEach(() => {
  go({ job: "j", screen: "points" });
  tell("Deleted A");
  warn(new Error("Too many columns"));
});

for (const place of [{ screen: "report" }, { job: "other" }])
  test(`messages go when the user opens another ${Object.keys(place)}`, () => {
    clock.tick(1);
    go(place);
    assert.deepEqual(messages(), ["", ""]);
  });

test("they stay while the screen does", () => {
  clock.tick(1);
  go({ record: "list" });
  assert.deepEqual(messages(), ["Deleted A", "Too many columns"]);
});

test("an action's messages follow it to the screen that it opens", () => {
  go({ screen: "station" });
  assert.deepEqual(messages(), ["Deleted A", "Too many columns"]);
});

test("a warning about lost work follows the user", () => {
  warnUntilDismissed("A reading was not stored");
  clock.tick(1);
  go({ job: "" });
  assert.deepEqual(messages(), ["", "A reading was not stored"]);
});
