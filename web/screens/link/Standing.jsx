// Which set-up the instrument stands at. Looking at another one, or at another job, does not move it.
/**
 * @import {Aim} from "../../state/link/aim.js"
 * @import {Job, Station} from "../../types.js"
 */
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { say, sayAs } from "../../language/say.js";
import { newId } from "../../model.js";
import { draftOf, opened } from "../../state/job.js";
import { aim, isCurrent, shownAim, standAt } from "../../state/link/aim.js";
import { holding, setUpAtHand } from "../../state/link/link.js";
import { landed } from "../../state/link/storing.js";
import { addressOf, route } from "../../state/route.js";
import { unusedName } from "../../state/setups.js";

/**
 * Tells the link what this screen aims at, and returns whether the instrument stands here.
 * @param {Job} job
 * @param {Station} station
 * @param {Pick<Aim, "target" | "staking">} aimed
 */
export function useAim(job, station, { target, staking }) {
  const { job: jobId } = route.value;
  // An instrument that was connected in a job with no set-up takes the first one.
  const standsHere = aim.value.job === jobId && [station.id, ""].includes(aim.value.station);
  const here = standsHere || (!holding.value && isCurrent(job, station));
  useLayoutEffect(() => {
    const own = { job: jobId, station: station.id, target, staking, choice: newId() };
    shownAim.value = own;
    if (here) aim.value = own;
    return () => {
      shownAim.value = null;
      // A trial shot is of no use where nobody sees it.
      if (staking && aim.peek() === own) standAt(own.job, own.station);
    };
  }, [jobId, station.id, target, staking, here, landed.value]);
  return here;
}

/**
 * The names of a set-up and of its job, which need not be the open one. Null if either has been deleted.
 * @param {{job: string, station: string}} place
 * @returns {{name: string, job: string} | null | undefined} undefined while the job is being read
 */
function useNames(place) {
  const [read, setRead] = useState(/** @type {{id: string, job?: Job} | null} */ (null));
  const isOpen = opened.value?.id === place.job;
  useEffect(() => {
    if (isOpen) return;
    draftOf(place.job).then(
      (draft) => setRead({ id: place.job, job: draft?.deleted ? undefined : draft?.job }),
      // The header tells of trouble with the storage.
      () => {},
    );
  }, [place.job, place.station, isOpen]);
  const found = isOpen ? opened.value : read;
  if (found?.id !== place.job) return undefined;
  const station = found.job?.stations.find(({ id }) => id === place.station);
  if (found.job && !place.station) return { name: unusedName(found.job), job: found.job.name };
  return found.job && station ? { name: station.name, job: found.job.name } : null;
}

const setUpDeleted = () => say("The instrument's set-up has been deleted");

/** In place of Measure, at a set-up where the instrument does not stand. @param {{station: Station}} props */
export function Elsewhere({ station }) {
  const { job, station: record } = aim.value;
  const names = useNames(aim.value);
  return (
    <>
      {names ? (
        <a class="button primary grow" href={addressOf({ job, screen: "station", record })}>
          {job === route.value.job
            ? say("The instrument is at {name}", names)
            : say("The instrument is at {name}, in {job}", names)}
        </a>
      ) : (
        <p class="grow">{names === null && setUpDeleted()}</p>
      )}
      <button type="button" onClick={() => standAt(route.value.job, station.id)}>
        {sayAs("the instrument", "Send readings here")}
      </button>
    </>
  );
}

/** Where readings go, or will go once the instrument is connected. */
export function Destination() {
  const atHand = setUpAtHand();
  const place = holding.value ? aim.value : (atHand ?? aim.value);
  const names = useNames(place);
  const namesAtHand = useNames(atHand ?? place);
  return (
    <>
      <p>
        <strong>{names ? say("Readings go to {name}, in {job}", names) : names === null && setUpDeleted()}</strong>
      </p>
      {atHand && namesAtHand && (atHand.job !== place.job || names === null) && (
        <button type="button" onClick={() => standAt(atHand.job, atHand.station)}>
          {say("Send them to {name}, in {job}", namesAtHand)}
        </button>
      )}
    </>
  );
}
