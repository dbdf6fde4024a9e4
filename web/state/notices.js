// Messages to the user. Each belongs to the screen on which it appeared, and goes when that is left.
import { computed, signal } from "@preact/signals";
import { route } from "./route.js";

const SHOWN = 8000;

/** @typedef {{text: string, action?: string, act?: () => void, job?: string}} Toast one about a `job` shows only there */

/** A short message about what has just happened. */
export const toast = signal(/** @type {Toast | null} */ (null));
/** A message that stays until it is dismissed, or its screen is left. */
export const warning = signal("");
let timer = 0;
/** The warning that follows the user from screen to screen. */
let lasting = "";
/** @type {Set<unknown>} An action may speak and then open another screen. Its messages belong to that one. */
const justSaid = new Set();

/** @param {unknown} message */
function noteAsNew(message) {
  justSaid.add(message);
  setTimeout(() => justSaid.delete(message));
}

/** @type {(text: string, action?: string, act?: () => void, job?: string) => void} */
export function tell(text, action, act, job) {
  toast.value = { text, action, act, job };
  noteAsNew(toast.value);
  clearTimeout(timer);
  timer = window.setTimeout(() => (toast.value = null), SHOWN);
}

/** @param {unknown} error */
export function warn(error) {
  warning.value = error instanceof Error ? error.message : String(error);
  noteAsNew(warning.value);
}

/** For what the user must not miss, such as a reading that was not stored. @param {unknown} error */
export function warnUntilDismissed(error) {
  warn(error);
  lasting = warning.value;
}

computed(() => `${route.value.job} ${route.value.screen}`).subscribe(() => {
  if (!justSaid.has(toast.value)) toast.value = null;
  if (!justSaid.has(warning.value) && warning.value !== lasting) warning.value = "";
});
