// The values of a sight.
/**
 * @import {AngleUnit, Station} from "../../types.js"
 * @import {Entry} from "../../widgets/table/editing.js"
 */
import { say, sayAs } from "../../language/say.js";
import { ANGLE_MARKS } from "../../model.js";

/** Where they do not all fit into a row, the highest ranks are left to the dock. @type {(unit: AngleUnit) => Entry[]} */
export const sightEntries = (unit) => [
  { key: "hz", label: "Hz", kind: "angle", unit: ANGLE_MARKS[unit] },
  { key: "v", label: sayAs("zenith angle, short", "Zenith"), kind: "angle", unit: ANGLE_MARKS[unit], rank: 3 },
  { key: "sd", label: sayAs("distance", "Slope"), kind: "small", unit: "m" },
  { key: "hd", label: say("Distance"), kind: "small", unit: "m", rank: 2 },
  { key: "hi", label: "hi", kind: "small", unit: "m", rank: 6 },
  { key: "ht", label: "ht", kind: "small", unit: "m", rank: 4 },
  { key: "code", label: say("Code"), kind: "text", rank: 5 },
];

/** What is read at this set-up: as chosen, or else as its sights show. @type {(station: Station, linked?: boolean) => string[]} */
export function measuredKeys({ columns, sights, hi }, linked) {
  // An instrument always sends the zenith angle and the slope distance.
  if (linked && !columns?.includes("sd")) return ["hz", "v", "sd", "ht"];
  return (columns ?? (hi || sights.some(({ v, sd }) => v || sd) ? "hz v sd ht" : "hz hd")).split(" ");
}
