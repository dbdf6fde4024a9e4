import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { history, undo } from "../../../web/state/job.js";
import { purposeOf, setPurpose } from "../../../web/state/points.js";
import { saveList } from "../../../web/state/transformations.js";
import { job, openJob, smallJob } from "../support/app.js";
import { answer } from "../support/solver.js";

const FIT = { id: "fit", name: "Fit 1", type: "fit" };
const keys = { kind: "grid", rows: [{ id: "P", e: "1", n: "2" }] };
const saved = (fields) => () => ({ result: { earlier: "", keys, count: 1, system: "", ...fields } });
const open = (...lists) => openJob({ ...smallJob(), lists, transformations: [FIT] });

test("a double tap on Use as control saves once, and one undo takes back the list and the system", async () => {
  await open();
  const taps = [saveList(FIT, true), saveList(FIT, true)];
  await answer("saved_list", saved({ system: "EPSG:3794" }));
  await Promise.all(taps);
  assert.deepEqual([job().lists.length, job().settings.crs, history.value.done.length], [1, "EPSG:3794", 1]);
  undo();
  assert.deepEqual([job().lists, job().settings.crs], [[], undefined]);
});

test("a saved list of another kind is left without its transformation, and not as a plain list", async () => {
  await open({ id: "old", name: "Old", kind: "geographic", rows: [], saved_from: "fit" });
  saveList(FIT, false);
  await answer("saved_list", saved());
  assert.deepEqual(
    job().lists.map(({ saved_from }) => saved_from),
    ["fit-replaced", "fit"],
  );
});

test("a list is control, design or other, and never two of them", async () => {
  await open({ id: "list", name: "House", kind: "grid", rows: [], control: true });
  for (const purpose of ["design", "control", "other"]) {
    setPurpose(job().lists[0], purpose);
    assert.deepEqual([purposeOf(job().lists[0]), job().lists[0].control], [purpose, purpose === "control"]);
  }
});
