import { signal } from "@preact/signals";

const SHOWN = 8000;

/** @typedef {{text: string, action?: string, act?: () => void, job?: string}} Toast one about a `job` shows only there */

/** A short message about what has just happened. */
export const toast = signal(/** @type {Toast | null} */ (null));
/** A message that stays until it is dismissed. */
export const warning = signal("");
let timer = 0;

/** @type {(text: string, action?: string, act?: () => void, job?: string) => void} */
export function tell(text, action, act, job) {
  toast.value = { text, action, act, job };
  clearTimeout(timer);
  timer = window.setTimeout(() => (toast.value = null), SHOWN);
}

/** @param {unknown} error */
export function warn(error) {
  warning.value = error instanceof Error ? error.message : String(error);
}
