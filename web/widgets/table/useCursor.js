/** @import {Row} from "../../types.js" */
import { useReducer, useRef } from "preact/hooks";

/** @typedef {ReturnType<typeof useCursor>} Cursor */

/**
 * Where a row stands now, or −1 if it is gone. An undo or another tab may have added or deleted others.
 * @type {(cells: Row, row: number, rows: Row[]) => number}
 */
export function placeOf(cells, row, rows) {
  if (rows[row] === cells) return row;
  const text = JSON.stringify(cells);
  const same = (/** @type {Row | undefined} */ other) => JSON.stringify(other) === text;
  return rows.includes(cells) ? rows.indexOf(cells) : same(rows[row]) ? row : rows.findIndex(same);
}

/** @type {(row: number, before: Row[], after: Row[]) => number} */
function followed(row, before, after) {
  const cells = before[row];
  if (!cells) return row < 0 ? -1 : after.length;
  // Only this row differs, as after an undo in it.
  if (before.length === after.length && after.every((other, index) => index === row || other === before[index]))
    return row;
  return placeOf(cells, row, after);
}

/**
 * The cell that is being edited. It stays with its row, whatever happens to the others.
 * `row` is −1 for none, and the table's length for the row to come. `fresh` is true of a row that began as that one.
 * @param {Row[]} rows
 */
export function useCursor(rows) {
  const [, render] = useReducer((/** @type {number} */ count) => count + 1, 0);
  const at = useRef({ row: -1, key: "", fresh: false, asks: 0, rows, own: false }).current;
  if (at.rows !== rows && !at.own) at.row = followed(at.row, at.rows, rows);
  Object.assign(at, { rows, own: false });

  /** Notes where the focus is. @type {(row: number, key: string) => void} */
  function set(row, key) {
    Object.assign(at, { row, key, own: true, fresh: row >= at.rows.length || (at.fresh && row === at.row) });
    render(0);
  }
  return {
    row: at.row,
    key: at.key,
    fresh: at.fresh,
    /** Counts the requests to move the focus. */
    asks: at.asks,
    owner: at,
    set,
    /** Moves the focus there. @type {typeof set} */
    go(row, key) {
      at.asks++;
      set(row, key);
    },
    /** The same for a row that is opened to be changed, however new it is. @type {typeof set} */
    open(row, key) {
      at.asks++;
      set(row, key);
      at.fresh = false;
    },
    close: () => set(-1, ""),
  };
}
