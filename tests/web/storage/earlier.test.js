// The databases that earlier versions have left, and migrations that are cut off.
import "../support/page.js";

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deleteDB, openDB } from "idb";
import { device, loadDevice } from "../../../web/state/device.js";
import { draftOf, editRecord, show } from "../../../web/state/job.js";
import { readEntries, readInbox } from "../../../web/storage/database.js";
import { saving } from "../../../web/storage/saving.js";
import { job, pass, smallJob, storedJob } from "../support/app.js";
import { dropConnections, flaky, mend } from "../support/flaky.js";
import { answer } from "../support/solver.js";

const fixture = (format, name) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/format-${format}/${name}.json`, import.meta.url)));
/** It changes every record and adds one, so that any mixture of the two formats would show. */
function inToday(earlier) {
  const marked = (records) => records.map((record) => ({ ...record, name: `${record.name}, migrated` }));
  const added = { id: "added", name: "Added", kind: "grid", rows: [] };
  return { ...earlier, version: 3, lists: [...marked(earlier.lists), added], stations: marked(earlier.stations) };
}
const migrate = () => answer("migrated", ({ file }) => ({ result: inToday(JSON.parse(file)) }));

/** Resolves to the id of its job. */
async function leaveDatabase({ version, stores }) {
  show(undefined);
  await deleteDB("freestation");
  const database = await openDB("freestation", version, {
    upgrade(made) {
      for (const [name, { keyPath, rows }] of Object.entries(stores)) {
        const store = made.createObjectStore(name, { keyPath });
        for (const [key, value] of rows) store.put(value, keyPath ? undefined : key);
      }
    },
  });
  database.close();
  return stores.jobs.rows[0][0];
}

/** The next write is cut off after so many changes, and the storage stays down, as if the browser had died. */
function cutOff(changes, opensBefore = 0) {
  flaky.cutAfter = changes;
  flaky.opens = [...Array(opensBefore).fill(""), ...Array(10).fill("UnknownError")];
}

for (const format of [1, 2]) {
  const [database, earlier] = [fixture(format, "database"), fixture(format, "job")];

  test(`an upgrade of a database of format ${format} that is cut off leaves it whole, and is made at the next start`, async () => {
    const id = await leaveDatabase(database);
    cutOff(0, 1);
    await assert.rejects(readEntries);
    mend();
    const left = await openDB("freestation");
    assert.deepEqual([left.version, await left.count("results")], [format, database.stores.results.rows.length]);
    left.close();

    assert.deepEqual([await storedJob(id), await readInbox()], [earlier, []]);
    assert.equal(await loadDevice(), `#/${id}/station`);
    assert.equal(device.value.angles, "dd.mmss");
  });

  test(`a job of format ${format} stays whole while Python migrates it, and wherever its write is cut off`, async () => {
    let cuts = 0;
    for (; ; cuts++) {
      const id = await leaveDatabase(database);
      show(await draftOf(id));
      await pass();
      assert.deepEqual(await storedJob(id), earlier);
      cutOff(cuts);
      await migrate();
      const wasCut = Boolean(saving.value.trouble);
      mend();
      dropConnections();
      assert.deepEqual(await storedJob(id), wasCut ? earlier : inToday(earlier));
      await pass(3000);
      assert.deepEqual(await storedJob(id), inToday(earlier));
      if (!wasCut) break;
    }
    assert.ok(cuts > earlier.lists.length + earlier.stations.length);
  });
}

test("a long list that an earlier version stored in one piece is whole after an edit", async () => {
  const database = fixture(3, "database");
  const { outline } = database.stores.jobs.rows[0][1];
  const rows = Array.from({ length: 2500 }, (_, index) => ({ id: `${index}` }));
  const id = database.stores.jobs.rows[0][0];
  outline.lists.push("long");
  database.stores.records.rows.push([[id, "long"], JSON.stringify({ ...smallJob().lists[0], id: "long", rows })]);
  await leaveDatabase(database);
  show(await draftOf(id));
  editRecord("lists", "long", { rows: job().lists.at(-1).rows.with(3, { id: "new" }) });
  await pass();
  assert.deepEqual((await storedJob()).lists.at(-1).rows, rows.with(3, { id: "new" }));
});
