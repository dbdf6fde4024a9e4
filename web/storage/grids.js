// Grid files belong to the device, and jobs name them by their hash.
import { sayAs } from "../language/say.js";
import { readBytes, writeBytes } from "./database.js";

/** @type {Set<string>} the hashes of the files that were asked for, and were not on the device */
export const missedGrids = new Set();

/** A read that fails must not pass for a file that the device lacks. @param {string} hash */
export async function readGrid(hash) {
  const bytes = await readBytes(`grid ${hash}`).catch(() => {
    throw new Error(sayAs("why the solver stopped", "a grid file could not be read from the browser's storage"));
  });
  if (bytes) missedGrids.delete(hash);
  else missedGrids.add(hash);
  return bytes;
}

/** Without bytes, it is removed. @type {(hash: string, bytes?: Uint8Array) => Promise<unknown>} */
export const writeGrid = (hash, bytes) => writeBytes(`grid ${hash}`, bytes);
