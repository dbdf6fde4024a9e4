/**
 * @import {Job, Station} from "../../types.js"
 * @import {Cursor} from "../../widgets/table/useCursor.js"
 */
import { useLayoutEffect, useState } from "preact/hooks";
import { docked } from "../../state/device.js";
import { isUnread, namedAhead, READINGS } from "../../state/link/aim.js";
import { landed } from "../../state/link/storing.js";
import { useAim } from "../link/Standing.jsx";

/**
 * The next sight's target. One that is `chosen` is stored only with its first reading, so choosing changes nothing yet.
 * The instrument's reading goes to `target`, and `latest` is the row of its last one.
 * @param {Job} job
 * @param {Station} station
 * @param {Cursor} cursor
 */
export function useTarget(job, station, cursor) {
  const { id, sights } = station;
  const arrival = landed.value?.station === id ? landed.value.row : null;
  const [choice, setChoice] = useState({ name: "", count: 0, arrival });
  // A choice lasts until a row is added, or until it has had its reading.
  const met = arrival !== choice.arrival && arrival?.target === choice.name && !arrival.off;
  const added = sights.length - choice.count;
  const chosen = met || (added && !(added > 0 && arrival !== choice.arrival)) ? "" : choice.name;
  useLayoutEffect(() => setChoice({ name: chosen, count: sights.length, arrival }), [sights.length, arrival]);

  const open = sights[cursor.row];
  const target = chosen || (open && isUnread(open) && open.target?.trim()) || namedAhead(sights);
  const here = useAim(job, station, { target, staking: false });
  const latest = arrival ? sights.lastIndexOf(arrival) : -1;
  // The next key must not land in the reading that has just come. A name or a height that is being typed is finished.
  useLayoutEffect(() => {
    if (latest < 0 || (cursor.row !== sights.length && (cursor.row !== latest || !READINGS.includes(cursor.key))))
      return;
    if (docked.value) cursor.close();
    else cursor.go(sights.length, "target");
  }, [arrival]);

  /** `more` rows are being added with it. @type {(name: string, more?: number) => void} */
  const setChosen = (name, more = 0) => setChoice({ name, count: sights.length + more, arrival });
  return { chosen, setChosen, target, here, latest };
}
