// Edits that Python works out.
/** @import {Job, Replies} from "../types.js" */
import { ask, events } from "../solver/client.js";
import { amend, migrateOpenJob, opened } from "./job.js";
import { inTurn } from "./link/queue.js";

// The set-ups follow from the files and the control, so this is no step to be undone.
events.parted = (before, after) => amend((job) => (job === before ? after : job));

/**
 * Asks about the open job, and has the reply stored while the job is still the one that was asked about.
 * If it has changed meanwhile, Python is asked again, so that no keystroke or reading is overwritten.
 * @template {keyof Replies} M
 * @param {M} method
 * @param {(job: Job) => object | null} valuesFor null gives up
 * @param {(reply: Replies[M]) => void} store
 * @param {Uint8Array} [attachment]
 */
export async function askAndStore(method, valuesFor, store, attachment) {
  const id = opened.value?.id;
  await migrateOpenJob();
  while (opened.value && opened.value.id === id) {
    const { job } = opened.value;
    const values = valuesFor(job);
    if (!values) return;
    const reply = await ask(method, values, job, attachment);
    // A reading that has come meanwhile is aimed at a set-up as it was, so it is stored first.
    await new Promise((resolve) => inTurn(() => resolve(null)));
    if (opened.value?.job === job) return store(reply);
  }
}
