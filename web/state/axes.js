// The order of a list's plane coordinates, once the user has said what it is.
/** @import {Row} from "../model.js" */

/** @type {Record<string, string>} */
const OTHER_AXIS = { e: "n", n: "e", sigma_e: "sigma_n", sigma_n: "sigma_e" };

/** The rows as they are or with east and north swapped, and no longer in doubt. @type {(rows: Row[], swap: boolean) => Row[]} */
export const statedRows = (rows, swap) =>
  rows.map((row) => {
    const cells = Object.entries(row).filter(([key]) => key !== "order");
    return Object.fromEntries(swap ? cells.map(([key, text]) => [OTHER_AXIS[key] ?? key, text]) : cells);
  });
