import "../../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { deleteRecord } from "../../../../web/state/job.js";
import { changeJob } from "../../../../web/state/jobs.js";
import { aim, standAt } from "../../../../web/state/link/aim.js";
import { setUpAt } from "../../../../web/state/link/destination.js";
import { warning } from "../../../../web/state/notices.js";
import { job, openJob, pass, smallJob, storedJob } from "../../support/app.js";

test("a reading finds its set-up in a job that is not open, though a copy has the same ids", async () => {
  const id = await openJob();
  await openJob(smallJob("Quarry"));
  const { draft, station } = await setUpAt({ job: id, station: "first" });
  assert.equal(draft.job.name, "Bridge");
  assert.equal(station.id, "first");
  assert.equal(warning.value, "");
});

test("the readings of a deleted set-up stay together in a new one, to which the instrument moves", async () => {
  const place = { job: await openJob(), station: "first" };
  standAt(place.job, place.station);
  deleteRecord("stations", job().stations[0]);
  const found = [(await setUpAt(place)).station, (await setUpAt(place)).station];
  assert.equal(job().stations.length, 1);
  assert.deepEqual(found, [job().stations[0], job().stations[0]]);
  assert.equal(aim.value.station, found[0].id);
  assert.match(warning.value, /deleted/);
});

test("the readings of a deleted job get a job of their own", async () => {
  const id = await openJob();
  await changeJob(id, { deleted: true });
  const { draft, station } = await setUpAt({ job: id, station: "first" });
  await pass();
  assert.deepEqual(
    (await storedJob(draft.id)).stations.map((each) => each.id),
    [station.id],
  );
  assert.deepEqual(await storedJob(id), smallJob());
});
