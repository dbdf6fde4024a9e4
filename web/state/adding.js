/**
 * @import {Job, Station, TransformationType} from "../model.js"
 * @import {Replies} from "../solver/replies.js"
 */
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

/** @param {string} name */
const isGivenName = (name) => !/^(S\d+|Unnamed( \d+)?)?$/.test(name);

/** Whether nothing was typed into it. @param {Station} station */
const isUntouched = ({ id, name, stands, sights, ...others }) =>
  !isGivenName(name) && !Object.values(others).some(Boolean);

/**
 * The file's set-up with all that was typed into the empty station, or null where the two contradict each other.
 * @type {(typed: Station, read: Station) => Station | null}
 */
function merged(typed, read) {
  const named = !read.name.startsWith("Unnamed");
  const otherName = named && isGivenName(typed.name) && typed.name !== read.name;
  const otherHeight = typed.hi && (read.hi ? Number(read.hi) !== Number(typed.hi) : read.sights.some(({ hi }) => hi));
  if (otherName || otherHeight || (typed.backsight && read.backsight)) return null;
  const stands = typed.stands === "free" ? "free" : read.stands;
  return { ...typed, ...read, id: typed.id, stands, name: named || !isGivenName(typed.name) ? read.name : typed.name };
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
 * @param {string} angles the job's angle unit from now on
 */
export function addImported(name, { kind, keys, lists, rows, replaced, stations, notices, vectors }, into, angles) {
  const points = rows.length + Object.keys(replaced).length;
  const { screen, record, mode } = route.value;
  /** @type {Parameters<typeof go>[0]} */
  let place = { screen, record, mode };
  editAndTell(importLabel(points, stations.length, vectors.length), (before) => {
    let job = angles === angleUnitOf(before) ? before : { ...before, settings: { ...before.settings, angles } };
    for (const list of lists) job = withRecord(job, "lists", list);
    if (points) {
      const needed =
        stations.length > 0 || (screen !== "transform" && !controlListsOf(job).some((list) => list.rows.length));
      const list = job.lists.find(({ id }) => id === into) ?? newList(name, kind, kind === "grid" && needed);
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
    const added = stations.map((station) => ({ ...station, id: newId(), file: name }));
    if (added[0]) {
      const open = job.stations.find(({ id }) => id === record) ?? job.stations[0];
      const waiting = open && !open.sights.length && (screen === "station" || job.stations.length === 1) ? open : null;
      const filled = waiting && added.length === 1 && merged(waiting, added[0]);
      if (filled) added[0] = filled;
      const kept = job.stations.filter((other) => other !== waiting || !(filled || isUntouched(other)));
      const told = [...(job.notices ?? []), ...notices.map((notice) => `${name}: ${notice}`)];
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
