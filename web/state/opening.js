// Opening the job that the address names. A job that is too much for the device must not come back at each start.
import { say } from "../language/say.js";
import { readEntry, sizeOf } from "../storage/database.js";
import { LARGE } from "../storage/saving.js";
import { draftOf, opened, show } from "./job.js";
import { tell, warn } from "./notices.js";
import { follow, go, route } from "./route.js";
import { recallSurveyAnswer } from "./survey.js";

const LEFT_OPEN = "freestation left open";

/** The job that this start would open without being asked. */
let unasked = route.value.job;
/** @type {{id: string, done: Promise<void>} | undefined} */
let opening;

/**
 * A page that is hidden or closed in good order notes its job for this tab's next page. One that dies leaves no note.
 * @param {string} id
 * @returns {string} the note that was there
 */
function swapNote(id) {
  try {
    const before = sessionStorage.getItem(LEFT_OPEN) ?? "";
    sessionStorage.setItem(LEFT_OPEN, id);
    return before;
  } catch {
    return "";
  }
}

const leftInGoodOrder = swapNote("");
const openId = () => opened.peek()?.id ?? "";
document.addEventListener("visibilitychange", () => swapNote(document.hidden ? openId() : ""));
window.addEventListener("pagehide", () => swapNote(openId()));

/** Goes to the place where the app was left, unless the address names one. @param {string} place */
export function returnTo(place) {
  if (location.hash || !place) return;
  history.replaceState(null, "", place);
  follow();
  unasked = route.value.job;
}

/** Its name if it is large. An earlier version noted no size, so such a job is read and counted. @param {string} id */
async function nameIfLarge(id) {
  const entry = await readEntry(id);
  if (!entry || entry.deleted) return undefined;
  const draft = entry.size === undefined ? await draftOf(id) : undefined;
  const size = draft ? sizeOf(draft.job) : (entry.size ?? 0);
  return size >= LARGE ? entry.outline.name : undefined;
}

/** @param {string} id */
async function draftToOpen(id) {
  const needsTap = id === unasked && id !== leftInGoodOrder;
  unasked = "";
  const name = needsTap ? await nameIfLarge(id) : undefined;
  if (name !== undefined) return void tell(say("{name} is a large job, so it opens only when you choose it", { name }));
  const [draft] = await Promise.all([draftOf(id), recallSurveyAnswer(id)]);
  return draft;
}

/** @param {string} id */
async function open(id) {
  const draft = await draftToOpen(id).catch(() =>
    warn(say("The job could not be read, because the browser's storage does not respond. Reload, and try again.")),
  );
  if (opening?.id === id) opening = undefined;
  if (route.value.job !== id || openId() === id) return;
  if (draft && !draft.deleted) show(draft);
  else go({ job: "" }, true);
}

/** Shows the job that the address names, or else the list of jobs. */
export async function openAddressedJob() {
  const id = route.peek().job;
  if (!id || openId() === id) return;
  if (opening?.id !== id) opening = { id, done: open(id) };
  await opening.done;
}
