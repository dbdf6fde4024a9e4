// Every table of the app. A row is one line, any number of rows scrolls, and columns that do not fit turn like pages.
/**
 * @import {ComponentChildren} from "preact"
 * @import {Search} from "./useSearch.js"
 */

import { ChevronsRight } from "lucide-preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { grouped, say, sayMany } from "../../language/say.js";
import { REPEATS } from "../doubleTap.js";
import { PLAIN_TEXT } from "../fields.jsx";
import { HEADER, useWindow } from "./useWindow.js";
import { emsOf, layoutOf } from "./widths.js";

/**
 * `text` sets its width, and is shown unless there is a `cell`. `extra` is room for what stands beside the text.
 * A column with a `width` has just that, and no header unless it is `titled`, and one that `wraps` makes do with so many pixels.
 * @typedef {{key: string, label: string, text: (row: number) => string | undefined, numeric?: boolean, rank?: number,
 *   cell?: (row: number) => ComponentChildren, least?: string, extra?: number, width?: number, wraps?: number,
 *   titled?: boolean}} Column
 */

const SEARCHED_FROM = 21;
const MOST_IN_A_SHEET = 12;

/**
 * `current` is lit and kept in view, as is its column `currentKey`. With `onPick`, a tap on a row chooses it.
 * An `inline` table is as tall as its rows, up to a limit. A `cropped` one leaves out the columns that do not fit.
 * `blank` rows at the end are for typing, and are not counted.
 * @param {{label: string, search: Search, columns: Column[], current?: number, currentKey?: string, dense?: boolean,
 *   inline?: boolean, cropped?: boolean, blank?: number, classOf?: (row: number) => string,
 *   onPick?: (row: number, key: string) => void, tools?: ComponentChildren, children?: ComponentChildren}} props
 */
export function Table({ label, search, columns, current = -1, currentKey, classOf, onPick, children, ...look }) {
  const rowHeight = look.dense ? 32 : 44;
  const { scroller, box, height, places, topOf, measure, reveal } = useWindow(search.count, rowHeight);
  const place = current < 0 ? -1 : search.placeOf(current);
  const revealed = current === search.total && !search.found ? current - 1 : place;
  useLayoutEffect(() => void (revealed >= 0 && reveal(revealed)), [revealed, currentKey, box.height]);
  // The row that is typed into must outlive scrolling, or the focus would be lost.
  const shown = place < 0 || places.includes(place) ? places : [...places, place].sort((a, b) => a - b);

  const { type, pages } = layoutOf(
    useLongest(columns, shown.map(search.rowAt)),
    (box.width || 1000) - 12,
    look.cropped,
  );
  const [turned, setTurned] = useState({ page: 0, from: currentKey });
  const holding = pages.findIndex((page) => page.some(({ key }) => key === currentKey));
  const page = look.cropped ? 0 : (turned.from === currentKey || holding < 0 ? turned.page : holding) % pages.length;
  const visible = pages[page] ?? [];
  const template = visible.map(({ needs, width, numeric, wraps }, index) => {
    const least = numeric || width ? needs : Math.min(needs, 70);
    return width ? `${width}px` : `minmax(${least}px, ${needs * (wraps ? 2.5 : index || numeric ? 1 : 1.3)}fr)`;
  });
  const total = search.total - (look.blank ?? 0);
  const searched = total >= SEARCHED_FROM || search.text;
  const paged = pages.length > 1 && !look.cropped;

  return (
    <section class={`listing ${look.inline ? "inline" : ""}`} aria-label={label}>
      {(searched || paged || look.tools) && (
        <div class={`bar unbroken finder ${search.text ? "used" : ""}`}>
          {searched && (
            <input
              {...PLAIN_TEXT}
              aria-label={say("Find a name")}
              placeholder={say("Find among {number}", { number: grouped(total) })}
              value={search.text}
              onInput={(event) => {
                search.setText(event.currentTarget.value);
                scroller.current?.scrollTo(0, 0);
              }}
            />
          )}
          {search.found && <span class="muted">{sayMany("{count} found", "{count} found", search.count)}</span>}
          {look.tools}
          {paged && (
            <button
              {...REPEATS}
              type="button"
              class="quiet more"
              onClick={() => setTurned({ page: page + 1, from: currentKey })}
            >
              {say("More columns")} {page + 1}/{pages.length} <ChevronsRight />
            </button>
          )}
        </div>
      )}
      <div
        ref={scroller}
        class="scroller"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys must be able to scroll it
        tabIndex={0}
        style={look.inline ? { maxHeight: `${HEADER + MOST_IN_A_SHEET * rowHeight}px` } : undefined}
        onScroll={measure}
      >
        <table
          aria-rowcount={search.count + 1}
          style={{
            "--columns": template.join(" "),
            "--row": `${rowHeight}px`,
            "--pad": `${type.pad}px`,
            fontSize: `${type.size}px`,
          }}
        >
          <thead>
            <tr>
              {visible.map(({ key, label, numeric, width, titled }) => (
                <th key={key} class={numeric ? "number" : undefined}>
                  <span class={width && !titled ? "unseen" : undefined}>{label}</span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody style={{ height: `${height}px` }}>
            {shown.map((at) => {
              const row = search.rowAt(at);
              return (
                <tr
                  key={row}
                  aria-rowindex={at + 2}
                  aria-current={row === current || undefined}
                  class={`${onPick ? "picked" : ""} ${classOf?.(row) ?? ""}`}
                  style={{ top: `${topOf(at)}px` }}
                >
                  {visible.map((column, index) => (
                    <Cell key={column.key} column={column} row={row} first={!index} onPick={onPick} />
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
        {children}
      </div>
    </section>
  );
}

/**
 * The first cell is a button, so that the keyboard can pick its row too.
 * @param {{column: Column, row: number, first: boolean, onPick?: (row: number, key: string) => void}} props
 */
function Cell({ column: { key, numeric, width, wraps, cell, text }, row, first, onPick }) {
  const content = cell ? cell(row) : text(row);
  const kind = numeric ? "number" : width ? "bare" : wraps ? "words" : undefined;
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the first cell's button takes the keys
    <td class={kind} onClick={onPick && !width ? () => onPick(row, key) : undefined}>
      {onPick && first ? <button type="button">{content}</button> : content}
    </td>
  );
}

/**
 * Each column with the ems of the longest text that has been in view, so that scrolling never narrows it.
 * @type {(columns: Column[], rows: number[]) => (Column & {ems: number})[]}
 */
function useLongest(columns, rows) {
  const longest = useRef(/** @type {Map<string, number>} */ (new Map())).current;
  return columns.map((column) => {
    const { key, text, least } = column;
    const ems = Math.max(longest.get(key) ?? 0, ...[least, ...rows.map(text)].map((cell) => emsOf(cell ?? "")));
    longest.set(key, ems);
    return { ...column, ems };
  });
}
