// What belongs to this device rather than to a job.
import { computed, signal } from "@preact/signals";
import { recall, remember } from "../storage/database.js";

/**
 * `place` is the last address, `backup` the time of the last backup, and `folds` says which are open.
 * `angles` is the unit for new jobs, and `entry` overrides how tables are typed into.
 * An empty `language` is the browser's, and an empty `reportLanguage` that of the screens.
 * `systems` are the coordinate systems chosen last, and `grids` the grid files that it holds.
 * The rest is the instrument's: whether it is meant to be `connected`, how, where it is `standing`,
 * and what was `asked` of it and may still come.
 */
export const device = signal({
  place: "",
  theme: "",
  language: "",
  reportLanguage: "",
  backup: 0,
  folds: /** @type {Record<string, boolean>} */ ({}),
  angles: /** @type {import("../types.js").AngleUnit} */ ("dd.mmss"),
  entry: "",
  systems: /** @type {string[]} */ ([]),
  grids: /** @type {import("../types.js").GridFile[]} */ ([]),
  connected: false,
  protocol: "geocom",
  port: "",
  lines: /** @type {Record<string, import("../link/presets.js").Line>} */ ({}),
  units: /** @type {import("../types.js").Units | null} */ (null),
  standing: { job: "", station: "" },
  asked: /** @type {{aim: import("./link/aim.js").Aim, time: number} | null} */ (null),
});
/** Whether the browser has promised not to clear the storage by itself; null until it has answered. */
export const persistent = signal(/** @type {boolean | null} */ (null));

/** @param {string} query */
function matches(query) {
  const media = matchMedia(query);
  const matching = signal(media.matches);
  media.addEventListener("change", (event) => (matching.value = event.matches));
  return matching;
}

const handheld = matches("(pointer: coarse), (max-width: 639px)");
/** Whether rows are edited in the dock, on the app's own keypad, and not as a spreadsheet. */
export const docked = computed(() => (device.value.entry ? device.value.entry === "keypad" : handheld.value));

const darkDevice = matches("(prefers-color-scheme: dark)");
export const theme = computed(() => device.value.theme || (darkDevice.value ? "dark" : "light"));
theme.subscribe((name) => document.documentElement.setAttribute("data-theme", name));

export async function loadDevice() {
  device.value = { ...device.value, ...(await recall("device", "preferences")) };
  navigator.storage?.persisted?.().then((granted) => (persistent.value = granted));
}

/** @param {Partial<typeof device.value>} changes */
export function setDevice(changes) {
  device.value = { ...device.value, ...changes };
  return remember("device", "preferences", device.value);
}

export async function askForPersistence() {
  persistent.value = (await navigator.storage?.persist?.()) ?? false;
}

export const onIpad = /iPad|iPhone|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1;
export const installed = matchMedia("(display-mode: standalone)").matches;
