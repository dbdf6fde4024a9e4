// Keeping the screen on while readings may come, since a sleeping device hears none.
import { effect, signal } from "@preact/signals";

// In milliseconds. An adapter never says that it is gone, so it counts as in use for this long after a line.
const ADAPTER_IN_USE = 30 * 60_000;

const adapterInUse = signal(false);
let timer = 0;
/** @type {Promise<WakeLockSentinel | undefined> | undefined} the lock that is held or asked for */
let lock;
let isWanted = () => false;

export function noteAdapterLine() {
  clearTimeout(timer);
  timer = window.setTimeout(() => (adapterInUse.value = false), ADAPTER_IN_USE);
  adapterInUse.value = true;
}

/** The browser may refuse the lock or take it back, as on a low battery. It is asked again at the next sign of work. */
export function keepAwake() {
  if (!isWanted() || document.visibilityState !== "visible") {
    lock?.then((held) => held?.release());
    lock = undefined;
  } else if (!lock && navigator.wakeLock) {
    function forget() {
      if (lock === own) lock = undefined;
      return undefined;
    }
    /** @type {Promise<WakeLockSentinel | undefined>} */
    const own = navigator.wakeLock.request("screen").then((held) => {
      held.addEventListener("release", forget);
      return held;
    }, forget);
    lock = own;
  }
}

/** @param {() => boolean} isConnected whether an instrument is on the line; it reads signals */
export function watchWakeLock(isConnected) {
  isWanted = () => isConnected() || adapterInUse.value;
  effect(keepAwake);
  document.addEventListener("visibilitychange", keepAwake);
  document.addEventListener("click", keepAwake, true);
}
