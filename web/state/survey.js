// Whether a job is a survey. Python decides, and its last answer is kept, so that the first screen need not wait for it.
/** @import {Job} from "../types.js" */
import { signal } from "@preact/signals";
import { recall, remember } from "../storage/database.js";

// Among a job's last results, no record has this id.
const WHOLE_JOB = "";

/** By the job's id. */
const answers = signal(/** @type {Record<string, boolean>} */ ({}));

/** Of a job that Python has never seen, the number of set-ups is the best hint. @type {(id: string, job: Job) => boolean} */
export const shownAsSurvey = (id, job) => answers.value[id] ?? job.stations.length > 1;

/** @type {(id: string, survey: boolean) => void} */
export function keepSurveyAnswer(id, survey) {
  if (answers.peek()[id] === survey) return;
  answers.value = { ...answers.peek(), [id]: survey };
  remember("results", [id, WHOLE_JOB], survey);
}

/** Reads the answer that an earlier visit has kept. @param {string} id */
export async function recallSurveyAnswer(id) {
  const survey = await recall("results", [id, WHOLE_JOB]);
  if (survey !== undefined) answers.value = { [id]: survey, ...answers.peek() };
}
