// The job and the set-up that take a reading.
/**
 * @import {Station} from "../../types.js"
 * @import {Draft} from "../../storage/saving.js"
 * @import {Aim} from "./aim.js"
 */
import { say, sayAs } from "../../language/say.js";
import { newJob, newStation, withRecord } from "../../model.js";
import { device } from "../device.js";
import { heightFor } from "../heights.js";
import { draftOf, editJob, migrate, opened } from "../job.js";
import { addJob } from "../jobs.js";
import { warnUntilDismissed } from "../notices.js";
import { unusedName } from "../setups.js";
import { lastUsed } from "../time.js";
import { aim, standAt } from "./aim.js";

/** @typedef {{job: string, station: string}} Place an empty station is the one that the job used last */

/** @type {Map<string, Place>} what stands in for each deleted set-up, so that its readings stay together */
const standIns = new Map();

/**
 * Where the set-up or its job is gone, a new one takes the reading, which must not be lost.
 * @param {Place} place
 * @returns {Promise<{draft: Draft, station: Station}>}
 */
export async function setUpAt(place) {
  const found = await draftOf(place.job);
  const draft = !found || found.deleted ? undefined : await migrate(found);
  const stations = draft?.job.stations ?? [];
  const known = place.station ? stations.find(({ id }) => id === place.station) : draft && lastUsed(draft.job);
  if (draft && known) return { draft, station: known };

  const key = `${place.job} ${place.station}`;
  const standIn = standIns.get(key);
  const made = standIn ? await setUpAt(standIn) : newSetUp(draft);
  standIns.set(key, { job: made.draft.id, station: made.station.id });
  if (aim.value.job === place.job && aim.value.station === place.station) standAt(made.draft.id, made.station.id);
  if (!standIn && (place.station || !draft)) {
    const names = { name: made.station.name, job: made.draft.job.name };
    warnUntilDismissed(
      say("The instrument's set-up has been deleted. Its readings now go to {name}, in {job}.", names),
    );
  }
  return made;
}

/** @param {Draft | undefined} known a job of its own is made where there is none */
function newSetUp(known) {
  const draft =
    known ?? addJob({ ...newJob(sayAs("a job's name", "Readings"), { angles: device.value.angles }), stations: [] });
  const station = newStation(unusedName(draft.job), lastUsed(draft.job));
  editJob(draft, say("New station"), (job) => withRecord(job, "stations", station));
  return { draft, station };
}

/** With the target height of this moment. That of a job which is not open does not change. @type {(from: Aim) => Aim} */
export function withHeight(from) {
  const stations = opened.value?.id === from.job ? opened.value.job.stations : [];
  const station = stations.find(({ id }) => id === from.station);
  return station ? { ...from, ht: heightFor(station, from) } : from;
}
