// Long lists cross the bridge in columns, each as one text if it can, and a plan's coordinates as bytes.
/** @import {File, Row} from "../types.js" */

/** @type {WeakMap<object, any>} */
const brief = new WeakMap();

/**
 * A list's file without its points, which would double what the worker holds. It is the same object each time.
 * @template {object} R
 * @param {R} record
 * @returns {R}
 */
export function inBrief(record) {
  const { points } = /** @type {File} */ (record);
  if (!points) return record;
  if (!brief.has(record)) brief.set(record, { ...record, points: { ...points, columns: {} }, replaced: {}, kept: [] });
  return brief.get(record);
}

/** @param {Row[]} rows */
export function packed(rows) {
  /** @type {Record<string, string[]>} */
  const columns = Object.create(null);
  rows.forEach((row, index) => {
    for (const key in row) {
      columns[key] ??= Array(rows.length).fill("");
      columns[key][index] = row[key];
    }
  });
  const cells = Object.entries(columns).map(([key, each]) => [
    key,
    each.some((cell) => cell.includes("\n")) ? each : each.join("\n"),
  ]);
  return { count: rows.length, columns: Object.fromEntries(cells) };
}

/**
 * A reply with its rows, coordinates and files as the screens use them.
 * @param {any} value
 * @param {ArrayBuffer[]} buffers those that came beside it
 * @returns {any}
 */
export function unpacked(value, buffers) {
  if (typeof value !== "object" || !value || typeof value[0] === "string") return value;
  if (value.type === "floats") return new Float64Array(/** @type {ArrayBuffer} */ (buffers[value.buffer]));
  if (value.type === "bytes") return new Uint8Array(/** @type {ArrayBuffer} */ (buffers[value.buffer]));
  if (value.type === "rows") {
    const columns = Object.entries(value.columns).map(([key, cells]) => [
      key,
      typeof cells === "string" ? cells.split("\n") : cells,
    ]);
    return Array.from({ length: value.count }, (_, index) => {
      /** @type {Row} */
      const row = {};
      for (const [key, cells] of columns) if (cells[index]) row[key] = cells[index];
      return row;
    });
  }
  // Among a job's changes, a file with no points of its own has those of its list.
  for (const file of Array.isArray(value.records) ? value.records : []) {
    if (file.points !== null) continue;
    const { count, columns } = value.records.find((/** @type {File} */ { id }) => id === file.into).rows;
    file.points = { count, columns };
  }
  for (const key of Object.keys(value)) value[key] = unpacked(value[key], buffers);
  return value;
}
