// The table that is typed into: points, sights and vectors alike.
/**
 * @import {ComponentChildren} from "preact"
 * @import {AngleUnit, Row} from "../model.js"
 * @import {RowView} from "../solver/replies.js"
 */
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { counted } from "../model.js";
import { warn } from "../state/notices.js";
import { PLAIN_TEXT, Switch } from "./fields.jsx";
import { usePages } from "./usePages.jsx";

/**
 * A `leftOver` column is shown only because some row holds a value in it, so Enter passes over its empty cells.
 * @typedef {{key: string, label: string, kind: "text" | "angle" | "number" | "small", leftOver?: boolean,
 *   suggest?: (typed: string) => string[]}} Column
 */

// Each column is as wide as its longest cell, and at least this wide.
const LETTERS = { text: 4, angle: 9, number: 7, small: 5 };

/**
 * The row with a cell's new text. An angle keeps the unit that it was typed in until it is typed anew.
 * @param {Row} row
 * @param {string} key
 * @param {string} text
 * @param {AngleUnit} [unit] for an angle
 * @param {boolean} [anew]
 * @returns {Row}
 */
export function withCell(row, key, text, unit, anew) {
  const { [key]: before, [`${key}_unit`]: stamp, ...rest } = row;
  if (!text) return rest;
  return unit
    ? { ...rest, [key]: text, [`${key}_unit`]: (before && !anew && stamp) || unit }
    : { ...rest, [key]: text };
}

/** @type {(row: Row, columns: Column[]) => Row} */
const shownCells = (row, columns) =>
  Object.fromEntries(
    Object.entries(row).filter(([name]) => columns.some(({ key }) => [key, `${key}_unit`].includes(name))),
  );

/**
 * The keys that any row has held while this table was on screen. A column must not vanish when its last value is cleared.
 * @param {Row[]} rows
 */
export function useHeldKeys(rows) {
  const held = useRef(/** @type {Set<string>} */ (new Set())).current;
  useMemo(() => {
    for (const row of rows) for (const key in row) held.add(key);
  }, [rows]);
  return held;
}

/**
 * There is always one more row than `rows` holds, and typing into it adds it.
 * @param {{label: string, columns: Column[], rows: Row[], onChange: (rows: Row[], announcement?: string) => void,
 *   views: (row: number) => RowView | undefined, unit?: AngleUnit, switches?: boolean, blank?: Row, trailing?: string,
 *   below?: (row: number) => ComponentChildren, onMenu?: (row: number) => void}} props
 */
export function Grid({ label, columns, rows, onChange, views, unit, switches, blank = {}, trailing, below, onMenu }) {
  const id = useId();
  const root = useRef(/** @type {HTMLElement | null} */ (null));
  const typing = useRef({ anew: false, next: "" }).current;
  const [suggestions, setSuggestions] = useState(/** @type {string[]} */ ([]));
  const nameOf = (/** @type {number} */ row) => rows[row]?.[columns[0]?.key ?? ""];
  const pages = usePages(rows.length + 1, nameOf);

  const letters = columns.map(({ key, kind }) =>
    Math.min(
      Math.max(LETTERS[kind], ...pages.rows.map((row) => rows[row]?.[key]?.length ?? 0)),
      kind === "text" ? 8 : 16,
    ),
  );
  const widths = letters.map((count) => ({ flex: `${count} 1 ${count * 0.6 + 1}rem` }));
  const needed = letters.reduce((sum, count) => sum + count * 0.6 + 1.25, switches ? 4.7 : 2.6);

  function focusNext() {
    const input = typing.next && root.current?.querySelector(`[data-cell="${typing.next}"]`);
    if (!(input instanceof HTMLInputElement)) return;
    typing.next = "";
    input.focus();
    input.select();
  }
  useLayoutEffect(() => {
    focusNext();
    // A cell that this rendering did not bring must not take the focus later, in the middle of other typing.
    typing.next = "";
  });

  /** @type {(cells: Row, column: number, texts: string[], anew: boolean) => Row} */
  const withCells = (cells, column, texts, anew) =>
    texts.reduce((changed, text, across) => {
      const { key, kind } = /** @type {Column} */ (columns[column + across]);
      return withCell(changed, key, text, kind === "angle" ? unit : undefined, anew);
    }, cells);

  /** @type {(row: number, column: number, text: string) => void} */
  function type(row, column, text) {
    const changed = [...rows];
    changed[row] = withCells(rows[row] ?? blank, column, [text], typing.anew);
    typing.anew = false;
    onChange(changed);
  }

  /** @type {(event: KeyboardEvent, row: number, column: number) => void} */
  function step(event, row, column) {
    const vertical = columns[column]?.suggest ? undefined : { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.key !== "Enter" && !vertical) return;
    event.preventDefault();
    const stops = [...columns.keys()].filter((index) => {
      const { key, leftOver } = /** @type {Column} */ (columns[index]);
      return !leftOver || index === column || rows[row]?.[key];
    });
    const way = event.shiftKey ? -1 : 1;
    const beside = vertical ? undefined : stops[stops.indexOf(column) + way];
    const to = beside === undefined ? pages.after(row, vertical ?? way) : row;
    if (to === undefined || to > rows.length) return;
    typing.next = `${to} ${vertical ? column : (beside ?? stops.at(way > 0 ? 0 : -1))}`;
    pages.reveal(to);
    focusNext();
  }

  /** @type {(event: ClipboardEvent, row: number, column: number) => void} */
  function paste(event, row, column) {
    const text = event.clipboardData?.getData("text").replace(/[\r\n]+$/, "") ?? "";
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const room = columns.length - column;
    const block = text.split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    if (block.some((texts) => texts.slice(room).some(Boolean)))
      return warn(
        "The pasted block has more columns than there are from this cell on. Show more columns, or paste it into Import.",
      );
    if (pages.after(row, block.length - 1) === undefined)
      return warn("The pasted block has more rows than the search shows from this one on. Clear the search first.");
    const changed = [...rows];
    block.forEach((texts, down) => {
      const at = pages.after(row, down) ?? row;
      const old = changed[at] ?? blank;
      // Pasted with its name, it is another row, and inherits nothing that has no column.
      changed[at] = withCells(column ? old : shownCells(old, columns), column, texts.slice(0, room), true);
    });
    onChange(changed, `Pasted ${counted(block.length, "row")}`);
  }

  return (
    <section
      ref={root}
      style={{ fontSize: `${needed / 20}rem` }}
      class={`grid ${switches ? "switched" : ""}`}
      aria-label={label}
    >
      {pages.pager}
      <div class="row head" aria-hidden="true">
        {switches && <span>Use</span>}
        <div class="cells">
          {columns.map(({ key, label }, index) => (
            <span key={key} class="cell" style={widths[index]}>
              {label}
            </span>
          ))}
          {trailing && <span class="cell trailing">{trailing}</span>}
        </div>
      </div>
      {pages.rows.map((row) => {
        const [cells, view, name] = [rows[row], rows[row] && views(row), nameOf(row) || `row ${row + 1}`];
        return (
          <div key={row} class={`row ${cells?.off ? "off" : ""}`}>
            {switches &&
              (cells ? (
                <Switch
                  bare
                  label={`Use ${name}`}
                  checked={!cells.off}
                  onChange={(on) => onChange(rows.with(row, { ...cells, off: !on }))}
                />
              ) : (
                <span />
              ))}
            <div class="cells">
              {columns.map((column, index) => (
                <span key={column.key} class="cell" style={widths[index]} data-label={column.label}>
                  <input
                    {...PLAIN_TEXT}
                    data-cell={`${row} ${index}`}
                    enterKeyHint="next"
                    aria-label={`${column.label}, row ${row + 1}`}
                    aria-invalid={Boolean(view?.errors?.[column.key])}
                    aria-describedby={view?.errors?.[column.key] && `${id}-${row}-${column.key}`}
                    inputMode={column.kind === "text" ? undefined : "decimal"}
                    list={column.suggest && id}
                    value={(cells ?? blank)[column.key] ?? ""}
                    placeholder={cells ? undefined : column.label}
                    onBeforeInput={({ currentTarget: input }) => {
                      typing.anew = input.selectionStart === 0 && input.selectionEnd === input.value.length;
                    }}
                    onInput={({ currentTarget: { value } }) => {
                      type(row, index, value);
                      if (column.suggest) setSuggestions(column.suggest(value));
                    }}
                    onFocus={({ currentTarget: { value } }) => column.suggest && setSuggestions(column.suggest(value))}
                    onKeyDown={(event) => step(event, row, index)}
                    onPaste={(event) => paste(event, row, index)}
                  />
                  {view?.understood?.[column.key] && <small class="muted">{view.understood[column.key]}</small>}
                </span>
              ))}
              {trailing && (
                <span class="cell trailing" data-label={view?.residuals?.length ? trailing : ""}>
                  {view?.use && view.use !== "control" && <span class="tag">{view.use}</span>}
                  {view?.residuals?.map((text, index) => text && <span key={index}>{text}</span>)}
                </span>
              )}
            </div>
            {cells &&
              (onMenu ? (
                <button type="button" class="icon quiet" aria-label={`More for ${name}`} onClick={() => onMenu(row)}>
                  ⋯
                </button>
              ) : (
                <button
                  type="button"
                  class="icon quiet"
                  aria-label={`Delete ${name}`}
                  onClick={() => onChange(rows.toSpliced(row, 1), `Deleted ${name}`)}
                >
                  ✕
                </button>
              ))}
            <div class="below stack">
              {Object.entries(view?.errors ?? {}).map(([key, message]) => (
                <p key={key} id={`${id}-${row}-${key}`} class="cell-error">
                  {columns.find((column) => column.key === key)?.label}: {message}
                </p>
              ))}
              {cells && below?.(row)}
            </div>
          </div>
        );
      })}
      <datalist id={id}>
        {suggestions.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </section>
  );
}
