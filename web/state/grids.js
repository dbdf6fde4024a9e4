// Taking a grid file onto the device, and off it.
/** @import {GridFile} from "../types.js" */
import { say } from "../language/say.js";
import { ask, startSolver } from "../solver/client.js";
import { writeGrid } from "../storage/grids.js";
import { askForPersistence, device, setDevice } from "./device.js";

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
  await setDevice({ grids: [...others(read.hash), read] });
  askForPersistence();
  return read;
}

/** The solver starts anew, so that no result outlasts its file. @param {string} hash */
export async function removeGrid(hash) {
  await writeGrid(hash);
  await setDevice({ grids: others(hash) });
  startSolver();
}

/** @param {string} hash */
const others = (hash) => device.value.grids.filter((file) => file.hash !== hash);
