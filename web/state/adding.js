/** @import {AngleUnit, Job, Kind, PointList, Replies, Station, TransformationType} from "../types.js" */
import { say, sayMany } from "../language/say.js";
import { angleUnitOf, controlListsOf, freeName, newId, newList, recordAt, withRecord } from "../model.js";
import { edit, editAndTell } from "./job.js";
import { go, route } from "./route.js";

/** @type {Record<TransformationType, ("source" | "target")[]>} */
const SIDES = {
  fit: ["source", "target"],
  datum: ["source", "target"],
  apply: ["source"],
  convert: ["source"],
  network: ["target"],
};

/** @param {Job} job */
export function addList(job) {
  const added = newList(freeName("List ", job.lists), "grid", !job.lists.length);
  edit(say("New list"), (now) => withRecord(now, "lists", added));
  go({ screen: "points", record: added.id });
}

/** Whether a field file gave any of its points. Such a list takes no imported ones. @param {PointList} list */
export const holdsFilePoints = ({ rows }) => rows.some(({ file_id }) => file_id);

/** @param {Job} job */
const ownControlLists = (job) => controlListsOf(job).filter((list) => !holdsFilePoints(list));

/** The list that a file of points joins unless the user chooses another, or nothing for a new one. @param {Job} job */
export function usualList(job) {
  const { screen, record } = route.value;
  // On the Transform screen a file is a list of its own. Elsewhere it joins the list at hand.
  if (screen === "transform") return "";
  const open = screen === "points" ? recordAt(job, "lists", record) : undefined;
  return (open && !holdsFilePoints(open) ? open : ownControlLists(job)[0])?.id ?? "";
}

/**
 * Whether imported points make their list control: they are the user's first, in a new list or in an empty one.
 * @type {(job: Job, kind: Kind, into: string) => boolean}
 */
export function becomesControl(job, kind, into) {
  if (kind !== "grid" || route.value.screen === "transform") return false;
  const own = ownControlLists(job);
  const chosen = job.lists.find(({ id }) => id === into);
  return chosen ? !chosen.rows.length && !own.length : !own.some(({ rows }) => rows.length);
}

/** The list for a field file's given points, which is new unless an empty one is untouched. @type {(job: Job, name: string, kind: Kind) => PointList} */
function listForFile(job, name, kind) {
  /** @param {PointList} list */
  const isUntouched = ({ id, name, kind: _, control, rows, ...others }) =>
    !rows.length &&
    /^(Control|List \d+)$/.test(name) &&
    !Object.values(others).some(Boolean) &&
    !job.transformations.some(({ source, target }) => source === id || target === id);
  const list = newList(name, kind, kind === "grid");
  return { ...list, id: job.lists.find(isUntouched)?.id ?? list.id };
}

/** @type {(job: Job, name: string, kind: Kind, into: string) => PointList} */
function listForPoints(job, name, kind, into) {
  const list = job.lists.find(({ id }) => id === into) ?? newList(name, kind, false);
  return becomesControl(job, kind, into) ? { ...list, control: true } : list;
}

/** The id of the station at hand if it has no sights, since a file's set-up may then fill it. @param {Job} job */
export function waitingStation(job) {
  const { screen, record } = route.value;
  const open = recordAt(job, "stations", record);
  return open && !open.sights.length && (screen === "station" || job.stations.length === 1) ? open.id : null;
}

/** @type {(points: number, setUps: number, vectors: number) => string} */
function importLabel(points, setUps, vectors) {
  const counts = [
    points ? sayMany("{count} point", "{count} points", points) : "",
    setUps ? sayMany("{count} set-up", "{count} set-ups", setUps) : "",
    vectors ? sayMany("{count} vector", "{count} vectors", vectors) : "",
  ].filter(Boolean);
  if (!counts.length) return say("Imported nothing new");
  return say("Imported {counts}", {
    counts: counts.reduce((names, last) => say("{names} and {last}", { names, last })),
  });
}

/**
 * Adds all that a file holds as one edit, and goes to it.
 * @param {string} name
 * @param {Replies["imported"]} imported
 * @param {string} into a list's id, or empty for a new list
 * @param {AngleUnit} angles the job's angle unit from now on
 */
export function addImported(name, imported, into, angles) {
  const { kind, keys, lists, rows, replaced, stations, instead_of, notices, vectors } = imported;
  const points = rows.length + Object.keys(replaced).length;
  const { screen, record, mode } = route.value;
  /** @type {Parameters<typeof go>[0]} */
  let place = { screen, record, mode };
  editAndTell(importLabel(points, stations.length, vectors.length), (before) => {
    let job = angles === angleUnitOf(before) ? before : { ...before, settings: { ...before.settings, angles } };
    for (const list of lists) job = withRecord(job, "lists", list);
    if (points) {
      const list = stations.length ? listForFile(job, name, kind) : listForPoints(job, name, kind, into);
      job = withRecord(job, "lists", {
        ...list,
        ...keys,
        rows: list.rows.map((row, index) => replaced[index] ?? row).concat(rows),
      });
      const open = screen === "transform" && record !== "new" && !into && recordAt(job, "transformations", record);
      // A list that is imported into an incomplete transformation takes its empty place.
      const side = open && SIDES[open.type].find((each) => !open[each]);
      if (open && side) job = withRecord(job, "transformations", { ...open, [side]: list.id });
      if (screen === "points") place = { screen, record: list.id };
    }
    /** @type {Station[]} */
    const added = stations.map((station) => ({ ...station, id: station.id ?? newId() }));
    if (added[0]) {
      const kept = job.stations.filter(({ id }) => id !== instead_of);
      const told = [...(job.notices ?? []), ...notices];
      job = { ...job, stations: [...kept, ...added], ...(told.length && { notices: told }) };
      place = added.length > 1 ? { screen: "survey", record: "" } : { screen: "station", record: added[0].id };
    }
    if (vectors.length) {
      const network = job.transformations.find(({ id, type }) => id === record && type === "network") ?? {
        id: newId(),
        name,
        type: "network",
        vectors: [],
      };
      job = withRecord(job, "transformations", {
        ...network,
        type: "network",
        vectors: [...(network.vectors ?? []), ...vectors],
      });
      place = { screen: "transform", record: network.id };
    }
    return job;
  });
  go(place, true);
}
