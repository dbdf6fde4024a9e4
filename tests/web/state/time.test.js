import "../support/page.js";

import assert from "node:assert/strict";
import { test } from "node:test";
import { pointsOf } from "../../../web/state/names.js";
import { addStation, yieldName } from "../../../web/state/setups.js";
import { withOrigins, withTimes } from "../../../web/state/sights.js";
import { lastUsed, timeNow } from "../../../web/state/time.js";
import { clock, job, openJob, smallJob } from "../support/app.js";

const at = (hour) => `2026-05-12T${hour}:00:00+02:00`;
const setUp = (name, hour, added) => ({
  id: name,
  name,
  time: added && at(added),
  sights: hour === undefined ? [] : [{ target: "A", hz: "1", time: hour && at(hour) }],
});

test("the time is the local one with its offset, on either side of Greenwich", () => {
  clock.setSystemTime(Date.UTC(2026, 6, 1, 1, 2, 3));
  const times = ["Europe/Ljubljana", "America/St_Johns", "UTC"].map((zone) => {
    process.env.TZ = zone;
    return timeNow();
  });
  assert.deepEqual(times, ["2026-07-01T03:02:03+02:00", "2026-06-30T22:32:03-02:30", "2026-07-01T01:02:03+00:00"]);
});

test("a typed sight takes the time of its first reading, and keeps it", () => {
  const named = withTimes([], [{ target: "A", ht: "1.3" }]);
  assert.equal(named[0].time, undefined);
  assert.equal(withTimes(named, [{ ...named[0], off: true }])[0].time, undefined);
  const [read] = withTimes(named, [{ ...named[0], hz: "1" }]);
  assert.equal(read.time, timeNow());
  clock.tick(5000);
  assert.equal(withTimes([{ ...read, hz: "" }], [read])[0].time, read.time);
});

test("correcting an old sight, deleting one or pasting several gives none a time", () => {
  const old = [{ target: "A" }, { target: "B", hz: "2" }];
  const edits = [old.with(1, { target: "B", hz: "3" }), old.slice(1), [...old, { hz: "4" }, { hz: "5" }]];
  for (const edited of edits) assert.deepEqual(withTimes(old, edited), edited);
});

test("a block that is pasted over a reading keeps the instrument's line, unless it is another sight", () => {
  const origin = { link: "gsi", raw: "line", time: at("08") };
  const pasted = (row) => withOrigins([{ target: "A", hz: "1", ...origin }], [row])[0];
  assert.deepEqual(pasted({ target: "A", hz: "2" }), { target: "A", hz: "2", ...origin });
  assert.deepEqual(pasted({ target: "B", hz: "1" }), { target: "B", hz: "1", ...origin });
  assert.deepEqual(pasted({ target: "B", hz: "2" }), { target: "B", hz: "2" });
});

test("the set-up used last is the one with the latest sight, unless another was added since", () => {
  const last = (...stations) => lastUsed({ stations })?.name;
  assert.equal(last(setUp("S1"), setUp("S2", "")), "S2");
  assert.equal(last(setUp("S1", "12"), setUp("S2", "10")), "S1");
  assert.equal(last(setUp("S1", "12"), setUp("prepared", undefined, "08")), "S1");
  assert.equal(last(setUp("S1", "12"), setUp("added", undefined, "13")), "added");
  assert.equal(last(setUp("S1", "12"), setUp("imported", "")), "imported");
  assert.equal(last(), undefined);
});

test("only a name that the app gave yields to a control point", async () => {
  const [list] = smallJob().lists;
  await openJob({ ...smallJob(), lists: [{ ...list, rows: [{ id: "s1" }, { id: "S2" }] }], stations: [setUp("S1")] });
  addStation(job(), undefined, "S2");
  for (const station of job().stations) yieldName(job(), station);
  assert.deepEqual(
    job().stations.map(({ name }) => name),
    ["S3", "S2"],
  );
});

test("a point that was measured again is still from the set-up that gives its position", () => {
  const source = (...stations) => {
    const { names, sources } = pointsOf({ lists: [], stations });
    return sources[names.indexOf("A")];
  };
  const unticked = { ...setUp("S1"), sights: [{ target: "A", hz: "1", off: true }] };
  assert.equal(source(setUp("S1", ""), setUp("S2", "")), "Measured from S1");
  assert.equal(source(unticked, setUp("S2", "")), "Measured from S2");
});
