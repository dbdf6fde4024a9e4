// Grid files belong to the device, and jobs name them by their hash.
import { keep, recall } from "./database.js";

/** @type {(hash: string) => Promise<Uint8Array | undefined>} */
export const readGrid = (hash) => recall("device", `grid ${hash}`);

/** Without bytes, it is removed. @type {(hash: string, bytes?: Uint8Array) => Promise<unknown>} */
export const writeGrid = (hash, bytes) => keep(`grid ${hash}`, bytes);
