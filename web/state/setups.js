// Adding, splitting and joining set-ups.
/** @import {Job, Row, Station} from "../model.js" */
import { noted, say, sayAs } from "../language/say.js";
import { freeName, newStation, withRecord } from "../model.js";
import { edit, editAndTell } from "./job.js";
import { aim, standAt } from "./link/aim.js";
import { warn } from "./notices.js";
import { go, route } from "./route.js";

/**
 * A name that neither a set-up nor a point has, since a set-up stands on the point of its name.
 * @param {Job} job
 */
export function unusedName(job) {
  const targets = job.stations.flatMap(({ sights }) => sights.map(({ target }) => target));
  const listed = job.lists.flatMap(({ rows }) => rows.map(({ id }) => id));
  const points = [...new Set([...targets, ...listed].filter((name) => /^S\d+$/i.test(name ?? "")))];
  return freeName("S", [...job.stations, ...points.map((name) => ({ name: name.toUpperCase() }))]);
}

/**
 * @param {Job} job
 * @param {Station | undefined} before
 * @param {string} [point] what it stands on; a second set-up there is named `P #2`
 * @param {Partial<Station>} [fields]
 */
export function addStation(job, before, point, fields) {
  let name = point ?? unusedName(job);
  for (let count = 2; job.stations.some((other) => other.name === name); count++) name = `${point} #${count}`;
  const added = { ...newStation(name, before), ...fields };
  edit(say("New station"), (now) => withRecord(now, "stations", added));
  if (aim.value.job === route.value.job) standAt(route.value.job, added.id);
  go({ screen: "station", record: added.id });
}

/**
 * Each sight with the instrument height that it had, wherever it goes.
 * @param {Station} station
 * @returns {Row[]}
 */
function withHeights({ sights, hi }) {
  let held = sights.find((sight) => sight.hi)?.hi;
  return sights.map((sight) => {
    held = sight.hi || hi || held;
    return held ? { ...sight, hi: held } : sight;
  });
}

/**
 * That sight and the later ones become a set-up of their own, right after this one.
 * @param {Station} station
 * @param {number} row
 */
export function splitAt(station, row) {
  const sights = (station.hi ? station.sights : withHeights(station)).slice(row);
  const second = {
    ...newStation("", station),
    hi: station.hi,
    ht: station.ht,
    file: station.file,
    doubts: station.doubts,
    sights,
  };
  editAndTell(sayAs("has been done", "Split {name}", { name: station.name }), (job) => ({
    ...job,
    stations: job.stations.flatMap((other) =>
      other.id === station.id
        ? [
            { ...other, sights: other.sights.slice(0, row) },
            { ...second, name: unusedName(job) },
          ]
        : other,
    ),
  }));
  if (aim.value.station === station.id) aim.value = { ...aim.value, station: second.id };
  go({ record: second.id });
}

/**
 * The second one's sights go to the first, on whose circle they must be.
 * @param {Station} first
 * @param {Station} second
 */
export function join(first, second) {
  const names = { first: first.name, second: second.name };
  if ((first.prism_constant ?? "") !== (second.prism_constant ?? ""))
    return warn(say("{first} and {second} have different prism constants. Make them the same first.", names));
  const sameHeight = (first.hi ?? "") === (second.hi ?? "");
  /** @type {Station} */
  const joined = {
    ...first,
    ht: second.ht,
    sights: [...first.sights, ...(sameHeight ? second.sights : withHeights(second))],
    keyed: [...(first.keyed ?? []), ...(second.keyed ?? [])],
    doubts: [...new Set([...(first.doubts ?? []), ...(second.doubts ?? [])])],
    changes: [
      ...(first.changes ?? []),
      ...(second.changes ?? []),
      noted("The set-up {name} was joined to this one.", { name: second.name }),
    ],
  };
  editAndTell(say("Joined {second} to {first}", names), (job) => ({
    ...job,
    stations: job.stations.flatMap((other) => (other.id === second.id ? [] : other.id === first.id ? joined : other)),
  }));
  if (aim.value.station === second.id) aim.value = { ...aim.value, station: first.id };
  go({ record: first.id });
}
