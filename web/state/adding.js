/** @import {Replies} from "../solver/replies.js" */
import { angleUnitOf, controlListsOf, counted, newId, newList, withRecord } from "../model.js";
import { editAndTell } from "./job.js";
import { go, route } from "./route.js";

/**
 * Adds all that a file holds as one edit, and goes to it.
 * @param {string} name
 * @param {Replies["imported"]} imported
 * @param {string} into a list's id, or empty for a new list
 * @param {string} angles the job's angle unit from now on
 */
export function addImported(name, { kind, rows, replaced, stations, notices, vectors }, into, angles) {
  const points = rows.length + Object.keys(replaced).length;
  const counts = /** @type {[number, string][]} */ ([
    [points, "point"],
    [stations.length, "set-up"],
    [vectors.length, "vector"],
  ]);
  const summary = counts.flatMap(([count, noun]) => (count ? counted(count, noun) : [])).join(" and ") || "nothing new";
  const { screen, record } = route.value;
  let place = { screen, record };
  editAndTell(`Imported ${summary}`, (before) => {
    let job = angles === angleUnitOf(before) ? before : { ...before, settings: { ...before.settings, angles } };
    if (points) {
      const needed =
        stations.length > 0 || (screen !== "transform" && !controlListsOf(job).some((list) => list.rows.length));
      const list = job.lists.find(({ id }) => id === into) ?? newList(name, kind, kind === "grid" && needed);
      job = withRecord(job, "lists", {
        ...list,
        rows: list.rows.map((row, index) => replaced[index] ?? row).concat(rows),
      });
      if (screen === "points") place = { screen, record: list.id };
    }
    const added = stations.map((station) => ({ ...station, id: newId(), file: name }));
    if (added[0]) {
      // A new job's one empty station has nothing to lose.
      const kept = job.stations.length === 1 && !job.stations[0]?.sights.length ? [] : job.stations;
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
