// The target height in force at a set-up. Measuring and staking out share it, and only the crew changes it.
/** @import {Row, Station} from "../types.js" */
import { awaitingRow, isUnread } from "./link/aim.js";

/** Whether the instrument sent another target height than the one set here, and nobody has chosen yet. @param {Row} row */
export const awaitsHeight = ({ ht, ht_set, off }) => Boolean(ht_set && !ht && !off);

/** @type {(sights: Row[]) => string} */
const lastHeight = (sights) => sights.at(-1)?.ht ?? sights.at(-1)?.ht_set ?? "";

/** It is the last sight's, unless the set-up holds another. @param {Station} station */
export const targetHeight = ({ ht, sights }) => ht ?? lastHeight(sights);

/** The heights that the next sight begins with. @type {(station: Station) => Row} */
export function nextHeights(station) {
  const hi = station.sights.at(-1)?.hi;
  const ht = targetHeight(station);
  return { ...(hi && { hi }), ...(ht && { ht }) };
}

/** A row that was typed ahead of its reading has its own. @type {(station: Station, aimed: {target: string, staking: boolean}) => string} */
export function heightFor(station, { target, staking }) {
  const waiting = staking ? undefined : station.sights[awaitingRow(station.sights, target)];
  return waiting?.ht ?? targetHeight(station);
}

/** The set-up with other sights, and with the target height that it had. @type {(station: Station, sights: Row[]) => Station} */
export function withSights(station, sights) {
  return holding({ ...station, sights }, targetHeight(station));
}

/** After typing. A height in a new row is the one in force, and deleting a row changes none. @type {(station: Station, sights: Row[]) => Station} */
export function withTypedSights(station, sights) {
  if (sights.length < station.sights.length) return withSights(station, sights);
  return { ...station, sights, ht: sights.length > station.sights.length ? undefined : station.ht };
}

/**
 * Rows that wait for their reading with the height so far take the new one, and so does the one for `target`.
 * @type {(station: Station, ht: string, target?: string) => Station}
 */
export function withTargetHeight(station, ht, target = "") {
  const before = targetHeight(station);
  const chosen = awaitingRow(station.sights, target);
  const sights = station.sights.map((row, index) => {
    const follows = index === chosen || (isUnread(row) && (row.ht ?? "") === before);
    return follows ? withRowHeight(row, ht) : row;
  });
  return holding({ ...station, sights }, ht);
}

/**
 * Settles every reading that waits with the same two heights as `asking`.
 * @type {(station: Station, asking: Row, ht: string) => Station}
 */
export function withChosenHeight(station, asking, ht) {
  /** @param {Row} row */
  function settled(row) {
    const alike = row.ht_sent === asking.ht_sent && row.ht_set === asking.ht_set;
    return alike && awaitsHeight(row) ? { ...row, ht } : row;
  }
  const shot = station.stake_out && { stake_out: settled(station.stake_out) };
  const chosen = { ...withSights(station, station.sights.map(settled)), ...shot };
  return targetHeight(station) === asking.ht_set ? withTargetHeight(chosen, ht) : chosen;
}

/** @type {(row: Row, ht: string) => Row} */
export function withRowHeight({ ht: _, ...row }, ht) {
  return ht ? { ...row, ht } : row;
}

/** @type {(station: Station, ht: string) => Station} */
const holding = (station, ht) => ({ ...station, ht: ht === lastHeight(station.sights) ? undefined : ht });
