// Adding, splitting and joining set-ups, and settling what is in doubt about one.
/** @import {Doubt, Job, Reversal, Row, Station} from "../types.js" */
import { noted, say, sayAs } from "../language/say.js";
import { controlListsOf, freeName, newId, newStation, withRecord } from "../model.js";
import { askAndStore } from "./asking.js";
import { amend, edit, editAndTell, editRecord } from "./job.js";
import { aim, standAt } from "./link/aim.js";
import { tell, warn } from "./notices.js";
import { go, route } from "./route.js";
import { withFix } from "./sights.js";
import { timeNow } from "./time.js";

const AUTOMATIC_NAME = /^\s*S\d+\s*$/i;

/**
 * A name that neither a set-up nor a point has, since a set-up stands on the point of its name.
 * @param {Job} job
 */
export function unusedName(job) {
  const targets = job.stations.flatMap(({ sights }) => sights.map(({ target }) => target));
  const listed = job.lists.flatMap(({ rows }) => rows.map(({ id }) => id));
  const points = [...new Set([...targets, ...listed].filter((name) => AUTOMATIC_NAME.test(name ?? "")))];
  return freeName("S", [...job.stations, ...points.map((name) => ({ name: name.trim().toUpperCase() }))]);
}

/**
 * A set-up that the app has named, and that is still empty, gives way to a point that has come under that name since.
 * @param {Job} job
 * @param {Station} station
 */
export function yieldName(job, station) {
  const { name, named, known, backsight, file, sights } = station;
  if (!AUTOMATIC_NAME.test(name) || named || known || backsight || file || sights.length) return;
  const isNamesake = (/** @type {Row} */ { id }) => id?.trim().toUpperCase() === name;
  if (!controlListsOf(job).some(({ rows }) => rows.some(isNamesake))) return;
  const other = unusedName(job);
  amend((now) => withRecord(now, "stations", { ...station, name: other }));
  tell(say("{name} is a control point, so this set-up is now called {other}", { name, other }));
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
  const added = { ...newStation(name, before), ...(point && { named: true }), time: timeNow(), ...fields };
  edit(say("New station"), (now) => withRecord(now, "stations", added));
  if (aim.value.job === route.value.job) standAt(route.value.job, added.id);
  go({ screen: "station", record: added.id });
}

/**
 * That sight and the later ones become a set-up of their own, right after this one.
 * @param {Station} station
 * @param {number} row
 * @param {boolean} [turned] whether only the circle turned, so that it stands on the same point
 */
export function splitAt({ id, name, sights }, row, turned = false) {
  const added = newId();
  /** @param {Job} job */
  function question(job) {
    const at = job.stations.find((other) => other.id === id)?.sights.indexOf(sights[row] ?? {}) ?? -1;
    return at > 0 ? { key: id, row: at, added, name: unusedName(job), turned } : null;
  }
  return askAndStore("split", question, (parts) => {
    editAndTell(sayAs("has been done", "Split {name}", { name }), (job) => ({
      ...job,
      stations: job.stations.flatMap((other) => (other.id === id ? parts : other)),
    }));
    follow(id, added);
  }).catch(warn);
}

/**
 * The second one's sights go to the first, on whose circle they must be.
 * @param {Station} first
 * @param {Station} second
 */
export function join(first, second) {
  /** @param {Job} job */
  const question = (job) =>
    job.stations.some(({ id }) => id === second.id) ? { first: first.id, second: second.id } : null;
  return askAndStore("join", question, (fix) => {
    editAndTell(say("Joined {second} to {first}", { first: first.name, second: second.name }), (job) =>
      withFix({ ...job, stations: job.stations.filter(({ id }) => id !== second.id) }, fix),
    );
    follow(second.id, first.id);
  }).catch(warn);
}

/** The instrument and the screen go where the latest sights have gone. @type {(from: string, to: string) => void} */
function follow(from, to) {
  if (aim.value.station === from) aim.value = { ...aim.value, station: to };
  if (route.value.screen === "station") go({ record: to });
}

/** @type {(station: Station, doubt: Doubt) => void} */
export function dismissDoubt({ id, doubts = [], changes = [] }, doubt) {
  const change = noted("Checked, and found to have no effect: {doubt}", { doubt: doubt.message });
  const settled = { doubts: doubts.filter((other) => other !== doubt), changes: [...changes, change] };
  editRecord("stations", id, settled, say("Marked as having no effect"));
}

/** The solver may make that guess at this set-up again. @type {(station: Station, reversal: Reversal) => void} */
export function takeBack({ id, overruled = [], changes = [] }, { code, statement, change }) {
  const others = overruled.filter((other) => other !== code);
  const told = say("Taken back: {statement}", { statement });
  editRecord("stations", id, { overruled: others, changes: [...changes, change] }, told);
}
