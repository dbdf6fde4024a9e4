import { render } from "preact";
import { recordAt } from "./model.js";
import { App } from "./screens/frame/App.jsx";
import { readLastResult } from "./screens/station/useStation.js";
import { setSolverHost, solver, startSolver } from "./solver/client.js";
import { device, loadDevice, onIpad } from "./state/device.js";
import { draftOf, show } from "./state/job.js";
import { followLanguage } from "./state/language.js";
import { recallStanding } from "./state/link/link.js";
import { keepOffline } from "./state/offline.js";
import { follow, route } from "./state/route.js";
import { recallSurveyAnswer } from "./state/survey.js";
import { readGrid } from "./storage/grids.js";

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function returnToLastPlace() {
  recallStanding();
  if (!location.hash && device.value.place) history.replaceState(null, "", device.value.place);
  follow();
  const { job: id } = route.value;
  if (!id) return;
  const [draft] = await Promise.all([draftOf(id), recallSurveyAnswer(id)]);
  if (!draft || draft.deleted || draft.id !== route.value.job) return;
  show(draft);
  const station = recordAt(draft.job, "stations", route.value.record);
  if (station) await readLastResult(draft.id, station.id);
}

// Or else the first screen is laid out twice, the first time in another font.
document.fonts.load("1em Inter").catch(() => {});
// A database that fails or never answers must not keep the screen blank.
const loaded = loadDevice();
const returned = Promise.race([loaded.then(returnToLastPlace).catch(() => {}), pause(1000)]);
const spoken = Promise.race([loaded.catch(() => {}), pause(1000)]).then(followLanguage);
Promise.all([returned, Promise.race([spoken, pause(3000)])]).then(() => render(<App />, document.body));
setSolverHost({ onIpad, readGrid });
startSolver();

// The offline copy is made after Python has loaded, from the browser's cache, so that nothing is downloaded twice.
const stop = solver.subscribe(({ state, trouble }) => {
  if (state === "starting" && !trouble) return;
  queueMicrotask(() => stop());
  keepOffline();
});
