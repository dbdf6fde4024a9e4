// The backup file: the jobs, when each was last changed, and the device's settings.
/**
 * @import {Job} from "../types.js"
 * @import {Preferences} from "./device.js"
 */
import { PRESETS } from "../link/presets.js";
import { FORMAT_VERSION } from "../model.js";
import { DEFAULTS } from "./device.js";

const FORMAT = "freestation-backup";

/** @type {(value: unknown) => value is string} */
const isText = (value) => typeof value === "string";
/** @type {(...allowed: string[]) => (value: any) => boolean} */
const oneOf =
  (...allowed) =>
  (value) =>
    allowed.includes(value);
/** @type {(isValid: (value: unknown) => boolean) => (value: unknown) => boolean} */
const tableOf = (isValid) => (value) => value?.constructor === Object && Object.values(value).every(isValid);

/**
 * The settings that a backup holds, each with the test of a value for it. The port and the instrument's units are
 * left out: another device may have another instrument, and wrong units would give wrong numbers.
 * @type {Partial<Record<keyof Preferences, (value: unknown) => boolean>>}
 */
const SETTINGS = {
  theme: oneOf("light", "dark"),
  language: isText,
  reportLanguage: isText,
  angles: oneOf("dd.mmss", "deg", "gon"),
  entry: oneOf("keypad", "keyboard"),
  systems: (value) => Array.isArray(value) && value.every(isText),
  folds: tableOf((open) => typeof open === "boolean"),
  protocol: (value) => isText(value) && Object.hasOwn(PRESETS, value),
  lines: tableOf(tableOf(isText)),
};
const KEYS = /** @type {(keyof Preferences)[]} */ (Object.keys(SETTINGS));

/**
 * It is put together job by job, since all of them at once may be more than the device can hold.
 * @param {AsyncIterable<{job: Job, modified: number}> | Iterable<{job: Job, modified: number}>} jobs
 * @param {Preferences} preferences
 */
export async function backupOf(jobs, preferences) {
  /** @type {BlobPart[]} */
  const parts = [];
  const times = [];
  for await (const { job, modified } of jobs) {
    parts.push(parts.length ? "," : "", new Blob([JSON.stringify(job)]));
    times.push(new Date(modified));
  }
  const device = Object.fromEntries(KEYS.map((key) => [key, preferences[key]]));
  const head = JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, modified: times, device });
  return new Blob([`${head.slice(0, -1)},"jobs":[`, ...parts, "]}"]);
}

/** @param {Uint8Array} bytes */
function parsed(bytes) {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return undefined;
  }
}

/**
 * Its jobs, not yet checked, and its settings. Nothing for any other file: Python says what that is.
 * @param {Uint8Array} bytes
 * @param {number} fileTime for the jobs of an earlier backup, which has them newest first but with no times
 * @returns {{jobs: {content: any, modified: number}[], settings: Record<string, unknown>} | undefined}
 */
export function readBackup(bytes, fileTime) {
  const { format, version, jobs, modified, device } = parsed(bytes) ?? {};
  const isKnown = Number.isInteger(version) && version >= 1 && version <= FORMAT_VERSION;
  if (format !== FORMAT || !isKnown || !Array.isArray(jobs)) return undefined;
  return {
    jobs: jobs.map((content, index) => ({ content, modified: Date.parse(modified?.[index]) || fileTime - index })),
    settings: device ?? {},
  };
}

/**
 * A backup's settings fill in what this device has not set.
 * @type {(settings: Record<string, unknown>, now: Preferences) => Partial<Preferences>}
 */
export function missingSettings(settings, now) {
  const valid = KEYS.filter((key) => SETTINGS[key]?.(settings[key]));
  const unset = valid.filter((key) => JSON.stringify(now[key]) === JSON.stringify(DEFAULTS[key]));
  return Object.fromEntries(unset.map((key) => [key, settings[key]]));
}
