// Whether the whole app is on this device, and new versions of it.
import { signal } from "@preact/signals";
import { say } from "../language/say.js";
import { flush, saving } from "../storage/saving.js";
import { warn } from "./notices.js";

export const offline = signal(
  /** @type {"checking" | "downloading" | "ready" | "incomplete" | "unavailable"} */ (
    "serviceWorker" in navigator ? "checking" : "unavailable"
  ),
);
/** `waiting` starts with the user's consent, or once every tab is closed. `active` has it from another tab, so this one must reload. */
export const update = signal(/** @type {"" | "waiting" | "active"} */ (""));
/** A file that the host would not give for the offline copy. */
export const refused = signal(/** @type {{file: string, status: number} | null} */ (null));

/** @type {ServiceWorkerRegistration | undefined} */
let registration;
let agreed = false;

export function keepOffline() {
  if (!("serviceWorker" in navigator)) return;
  let controlled = Boolean(navigator.serviceWorker.controller);
  navigator.serviceWorker.addEventListener("controllerchange", () => {
    if (agreed) location.reload();
    else if (controlled) update.value = "active";
    controlled = true;
    inspect();
  });
  navigator.serviceWorker.onmessage = ({ data }) => {
    // A new version that is still being published leaves the present one working.
    if (offline.value !== "ready") refused.value = data;
  };
  window.addEventListener("online", register);
  document.addEventListener("visibilitychange", () => document.hidden || register());
  register();
}

async function register() {
  try {
    registration = await navigator.serviceWorker.register("service-worker.js");
  } catch (error) {
    offline.value = error instanceof Error && error.name === "SecurityError" ? "unavailable" : "incomplete";
    return;
  }
  const follow = () => registration?.installing?.addEventListener("statechange", inspect);
  registration.onupdatefound = follow;
  follow();
  if (registration.active) registration.update().catch(() => {});
  inspect();
}

async function inspect() {
  if (!registration) return;
  const { active, installing, waiting } = registration;
  if (active && waiting) update.value = "waiting";
  if (!active) {
    offline.value =
      installing && installing.state !== "redundant" ? "downloading" : waiting ? "downloading" : "incomplete";
    return;
  }
  // The browser may have cleared a file since. Fetching it through the service worker puts it back.
  await Promise.allSettled((await missingFiles(active)).map((url) => fetch(url).then((response) => response.blob())));
  offline.value = (await missingFiles(active)).length ? "incomplete" : "ready";
  if (offline.value === "ready") refused.value = null;
}

/**
 * @param {ServiceWorker} worker
 * @returns {Promise<string[]>}
 */
function missingFiles(worker) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage("missing", [port2]);
  return new Promise((resolve) => {
    port1.onmessage = (event) => resolve(event.data);
  });
}

export async function acceptUpdate() {
  await flush();
  if (saving.value.pending) return warn(say("The update waits until your work is saved. Try again in a moment."));
  agreed = true;
  if (registration?.waiting) registration.waiting.postMessage("activate");
  else location.reload();
}
