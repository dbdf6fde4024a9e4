/** @import {Job, Station, StationView} from "../../types.js" */
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { catalogue } from "../../language/say.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { useSettling } from "../../solver/useSettling.js";
import { route } from "../../state/route.js";
import { recall, remember } from "../../storage/database.js";

/** @typedef {ReturnType<typeof useStation>} Solved */

// The diagnosis and the stored result wait this long for typing to pause.
export const PAUSE = 250;
// A result that was stored in another shape or language is not shown.
const shape = () => `${VERSION} lead ${catalogue.peek().code}`;

/**
 * The station's result, and its diagnosis once typing pauses. `answered` is the station as the result answers it.
 * @param {Job} job
 * @param {Station} station
 */
export function useStation(job, { id: key }) {
  const [settled, setSettled] = useState(0);
  const answer = useAnswer("station", { key }, job, { watch: [job, settled] });
  // In a large survey the station's own result comes first, and the other set-ups follow once typing pauses.
  const waiting = answer.value?.settled === false;
  useSettling(answer.fresh && waiting ? job : null, PAUSE, () => setSettled(settled + 1));
  const last = useLastResult(key, answer.value);
  const diagnosis = useAnswer("diagnose", waiting || !answer.value ? null : { key }, job, { delay: PAUSE });
  const answered = answer.value && answer.job?.stations.find(({ id }) => id === key);
  return {
    view: answer.value ?? (answer.refusal ? undefined : last),
    answered,
    fresh: answer.fresh,
    stored: !answer.value,
    refusal: answer.refusal || diagnosis.refusal,
    // They stay while typing goes on, so that the screen stands still.
    guesses: diagnosis.value?.guesses ?? [],
    diagnosis: diagnosis.fresh ? diagnosis.value : undefined,
  };
}

/** @typedef {{version: string, view: StationView} | undefined} Stored */

/** @type {Map<string, Stored>} */
const readAhead = new Map();

/** Lets the first screen be drawn once, with its result. @type {(job: string, key: string) => Promise<unknown>} */
export const readLastResult = async (job, key) => readAhead.set(`${job} ${key}`, await recall("results", [job, key]));

/**
 * The result as it was last stored, to show while Python starts.
 * @param {string} key
 * @param {StationView | undefined} view
 */
function useLastResult(key, view) {
  const { job } = route.value;
  const [last, setLast] = useState(readAhead.get(`${job} ${key}`));
  useLayoutEffect(() => {
    if (!readAhead.has(`${job} ${key}`)) recall("results", [job, key]).then(setLast);
    readAhead.clear();
  }, [job, key]);
  useEffect(() => {
    const timer = setTimeout(() => view?.settled && remember("results", [job, key], { version: shape(), view }), PAUSE);
    return () => clearTimeout(timer);
  }, [job, key, view]);
  return last?.version === shape() ? last.view : undefined;
}
