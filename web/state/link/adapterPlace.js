// An adapter is never connected for a set-up, so the app cannot tell whether it has moved or the user is only looking.
/** @import {Aim} from "./aim.js" */
import { signal } from "@preact/signals";
import { say } from "../../language/say.js";
import { opened } from "../job.js";
import { lastUsed } from "../time.js";
import { aim, NEW_POINTS } from "./aim.js";

/** @typedef {{job: string, station: string, names: {name: string, job: string}}} NamedPlace */
/** @typedef {{before: NamedPlace, shown: NamedPlace}} TwoPlaces */

export const placeQuestion = signal(/** @type {{text: string, actions: Record<string, () => void>} | null} */ (null));
/** @type {NamedPlace | undefined} where its last line went */
let last;

/** @type {(first: {job: string, station: string}, second: {job: string, station: string}) => boolean} */
const isSamePlace = (first, second) => first.job === second.job && first.station === second.station;

/**
 * The two set-ups that a typed line may belong to, unless that is clear. It moves on to the job's current set-up unasked.
 * @param {Aim} from
 * @returns {TwoPlaces | undefined}
 */
export function placesInDoubt(from) {
  const job = opened.value?.id === from.job ? opened.value.job : undefined;
  const station = job?.stations.find(({ id }) => id === from.station) ?? (job && lastUsed(job));
  if (!job || !station) return undefined;
  const shown = { job: from.job, station: station.id, names: { name: station.name, job: job.name } };
  const movedOn = last?.job === shown.job && isSamePlace(shown, aim.value);
  if (last && !isSamePlace(last, shown) && !movedOn) return { before: last, shown };
  last = shown;
  return undefined;
}

/**
 * Resolves to the line's aim once the user has chosen.
 * @param {TwoPlaces} places
 * @param {Aim} from
 * @returns {Promise<Aim>}
 */
export async function chosenAim({ before, shown }, from) {
  if (last && isSamePlace(last, shown)) return from;
  /** @type {NamedPlace} */
  const chosen = await new Promise((resolve) => {
    const actions = {
      [say("Still at {name}, in {job}", before.names)]: () => resolve(before),
      [say("Now at {name}, in {job}", shown.names)]: () => resolve(shown),
    };
    placeQuestion.value = {
      text: say("A reading was received, and is kept. Where is the instrument set up?"),
      actions,
    };
  });
  placeQuestion.value = null;
  last = chosen;
  return chosen === shown ? from : { job: before.job, station: before.station, ...NEW_POINTS };
}
