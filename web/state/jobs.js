// The jobs on this device: adding, deleting, and taking them in and out as files.
/** @import {Job} from "../types.js" */
import { say, sayMany } from "../language/say.js";
import { FORMAT_VERSION, newId, newJob, outlineOf } from "../model.js";
import { ask } from "../solver/client.js";
import { eraseJob, readEntries } from "../storage/database.js";
import { discard, save, unsaved } from "../storage/saving.js";
import { askForPersistence, device, setDevice } from "./device.js";
import { bytesOf, importing, isJson, offerFile } from "./files.js";
import { draftOf, opened, show } from "./job.js";
import { migrated } from "./migration.js";
import { tell, warn } from "./notices.js";
import { go } from "./route.js";

/** Newest first, with those that could not be saved yet. */
export async function listJobs() {
  const waiting = [...unsaved].map(({ id, job, deleted }) => ({
    id,
    deleted,
    modified: Date.now(),
    outline: outlineOf(job),
  }));
  const stored = await readEntries().catch((error) => (waiting.length ? [] : Promise.reject(error)));
  const others = stored.filter((entry) => !waiting.some(({ id }) => id === entry.id));
  return [...waiting, ...others].sort((first, second) => second.modified - first.modified);
}

/** @param {Job} job */
export function addJob(job) {
  const draft = { id: newId(), job, deleted: false, revision: 0 };
  save(draft);
  askForPersistence();
  return draft;
}

/**
 * @param {Job} job
 * @param {string} [screen]
 */
export function addAndOpen(job, screen) {
  const draft = addJob(job);
  show(draft);
  go({
    job: draft.id,
    screen: screen ?? (job.stations.length || !job.transformations.length ? "station" : "transform"),
  });
}

/**
 * @param {string} id
 * @param {{name?: string, deleted?: boolean}} changes
 */
export async function changeJob(id, { name, deleted }) {
  const draft = await draftOf(id);
  if (!draft) return;
  Object.assign(draft, { job: { ...draft.job, name: name ?? draft.job.name }, deleted: deleted ?? draft.deleted });
  save(draft);
  if (opened.value?.id === id) show(deleted ? undefined : draft);
}

/**
 * For good. Erasing frees storage, so it works even where the deletion could not be written.
 * @param {string} id
 */
export async function erase(id) {
  const waiting = discard(id);
  try {
    await eraseJob(id);
  } catch {
    if (waiting) save(waiting);
    throw new Error(
      say("The job could not be erased, because the browser's storage does not respond. Reload, and try again."),
    );
  }
}

/** @param {Job} job */
export const exportJob = (job) => offerFile(`${job.name}.freestation.json`, JSON.stringify(job), "application/json");

/** @param {Job[]} jobs */
function exportSeveral(jobs) {
  const backup = JSON.stringify({ format: "freestation-backup", version: FORMAT_VERSION, jobs });
  return offerFile(`FreeStation backup ${new Date().toISOString().slice(0, 10)}.json`, backup, "application/json");
}

export function exportUnsaved() {
  const [first, ...others] = [...unsaved].map((draft) => draft.job);
  return first && (others.length ? exportSeveral([first, ...others]) : exportJob(first));
}

async function liveJobs() {
  const drafts = await Promise.all((await listJobs()).filter((entry) => !entry.deleted).map(({ id }) => draftOf(id)));
  return drafts.flatMap((draft) => (draft ? [draft.job] : []));
}

export async function backUp() {
  // While the storage is down only the jobs in memory are known, and those must not pass for a whole backup.
  await readEntries();
  if (await exportSeveral(await liveJobs())) setDevice({ backup: Date.now() });
}

/** @param {Job} job */
const contentOf = (job) => JSON.stringify({ ...job, upgraded: undefined });

/**
 * A job file or a backup. Nothing that is here is ever replaced, and a backup's jobs are not added twice.
 * @param {Uint8Array} bytes
 */
export async function importJobs(bytes) {
  const { backup, jobs } = await ask("open_jobs", {}, null, bytes);
  // A job that was never opened is compared as it would be once it is.
  const live = await liveJobs().catch(() => []);
  const comparable = await Promise.all(live.map((job) => migrated(job).catch(() => job)));
  const present = new Set(comparable.map(contentOf));
  const [only] = jobs;
  if (only && !backup)
    return addAndOpen(present.has(contentOf(only)) ? { ...only, name: `${only.name} (copy)` } : only);
  const restored = jobs.filter((job) => !present.has(contentOf(job))).map(addJob).length;
  go({ job: "" });
  tell(
    restored < jobs.length
      ? sayMany(
          "Restored {restored} of {count} job; the others are here already",
          "Restored {restored} of {count} jobs; the others are here already",
          jobs.length,
          { restored },
        )
      : sayMany("Restored {restored} of {count} job", "Restored {restored} of {count} jobs", jobs.length, { restored }),
  );
}

/** @param {File} file */
export const importJobFile = (file) =>
  bytesOf(file)
    .then(importJobs)
    .catch((error) => warn(`${file.name}: ${error.message}`));

/**
 * Any file, where no job is open. Points and observations get a new job of the file's name.
 * @param {File} file
 */
export async function startWithFile(file) {
  const bytes = await bytesOf(file);
  if (isJson(bytes)) return importJobs(bytes);
  addAndOpen(newJob(file.name.replace(/\.\w+$/, "") || "Job", { angles: device.value.angles }), "points");
  importing.value = { name: file.name, bytes };
}
