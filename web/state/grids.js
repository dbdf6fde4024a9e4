// Taking a grid file onto the device, and off it.
/** @import {GridFile} from "../types.js" */
import { say } from "../language/say.js";
import { gridsOf, newJob } from "../model.js";
import { ask, startSolver } from "../solver/client.js";
import { readTransformations } from "../storage/database.js";
import { missedGrids, writeGrid } from "../storage/grids.js";
import { unsaved } from "../storage/saving.js";
import { askForPersistence, device, deviceEvents, setDevice } from "./device.js";
import { listJobs } from "./jobs.js";

const MOST_BYTES = 200_000_000;

/** @type {(file: string, wanted: GridFile["kind"]) => string} */
const otherKind = (file, wanted) =>
  wanted === "grid"
    ? say("{file} is a geoid, not a grid of shifts. Choose it in the other field.", { file })
    : say("{file} is a grid of shifts, not a geoid. Choose it in the other field.", { file });

/** Throws where it is damaged, too large or of the other kind. @type {(file: File, kind: GridFile["kind"]) => Promise<GridFile>} */
export async function importGrid(file, kind) {
  if (file.size > MOST_BYTES) {
    const values = { file: file.name, size: Math.ceil(file.size / 1e6) };
    throw new Error(say("{file} is {size} MB, and the limit is 200 MB. Crop it to your region.", values));
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const read = await ask("grid_file", { name: file.name }, null, bytes);
  if (read.kind !== kind) throw new Error(otherKind(file.name, kind));
  await writeGrid(read.hash, bytes).catch(() => {
    throw new Error(
      say("{file} could not be kept on this device. Free some storage, and import it again.", { file: file.name }),
    );
  });
  await setDevice(({ grids }) => ({ grids: [...without(grids, read.hash), read] }));
  askForPersistence();
  return read;
}

/** The solver starts anew, so that no result outlasts its file. @param {string} hash */
export async function removeGrid(hash) {
  await writeGrid(hash).catch(() => {
    throw new Error(say("The browser's storage cannot be reached."));
  });
  await setDevice(({ grids }) => ({ grids: without(grids, hash) }));
  startSolver();
}

/** @type {(files: GridFile[], hash: string) => GridFile[]} */
const without = (files, hash) => files.filter((file) => file.hash !== hash);

/** @type {(files: {hash: string}[], hash: string) => boolean} */
const holds = (files, hash) => files.some((file) => file.hash === hash);

/** The names of the jobs that need that file. @param {string} hash */
export async function jobsUsing(hash) {
  const names = [];
  for (const entry of (await listJobs()).filter(({ deleted }) => !deleted)) {
    const waiting = [...unsaved].find(({ id }) => id === entry.id);
    const transformations = waiting?.job.transformations ?? (await readTransformations(entry));
    if (holds(gridsOf({ ...newJob(""), transformations }), hash)) names.push(entry.outline.name);
  }
  return names;
}

// The solver is offered each file once. So it starts anew when one has gone, or when one has come that it has missed.
deviceEvents.changedElsewhere = ({ grids: before }) => {
  const { grids: now } = device.value;
  const gone = before.filter(({ hash }) => !holds(now, hash));
  const come = now.filter(({ hash }) => missedGrids.has(hash) && !holds(before, hash));
  if (gone.length || come.length) startSolver();
};
