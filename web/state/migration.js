// A job that was stored in an earlier format stays so until it is needed. Then Python gives it in today's.
/** @import {Job} from "../types.js" */
import { isEarlier } from "../model.js";
import { ask, patiently } from "../solver/client.js";

/** It crosses as a file, since the solver takes no earlier job as its own. @type {(job: Job) => Promise<Job>} */
export async function migrated(job) {
  if (!isEarlier(job)) return job;
  return patiently(() => ask("migrated", {}, null, new TextEncoder().encode(JSON.stringify(job))));
}
