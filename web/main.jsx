import { render } from "preact";
import { recordAt } from "./model.js";
import { App } from "./screens/frame/App.jsx";
import { readLastResult } from "./screens/station/useStation.js";
import { setSolverHost, solver, startSolver } from "./solver/client.js";
import { loadDevice, onIpad } from "./state/device.js";
import { opened } from "./state/job.js";
import { refreshJobs } from "./state/jobs.js";
import { followLanguage } from "./state/language.js";
import { recallStanding } from "./state/link/link.js";
import { keepOffline } from "./state/offline.js";
import { openAddressedJob, returnTo } from "./state/opening.js";
import { route } from "./state/route.js";
import { readGrid } from "./storage/grids.js";

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @param {string} place */
async function returnToLastPlace(place) {
  recallStanding();
  returnTo(place);
  await openAddressedJob();
  if (!opened.value) return refreshJobs();
  const station = recordAt(opened.value.job, "stations", route.value.record);
  if (station) await readLastResult(opened.value.id, station.id);
}

// Or else the first screen is laid out twice, the first time in another font.
document.fonts.load("1em Inter").catch(() => {});
// A database that fails or never answers must not keep the screen blank.
const loaded = loadDevice();
const returned = Promise.race([loaded.then(returnToLastPlace).catch(() => {}), pause(1000)]);
const spoken = Promise.race([loaded, pause(1000)]).then(followLanguage);
Promise.all([returned, Promise.race([spoken, pause(3000)])]).then(() => render(<App />, document.body));
setSolverHost({ onIpad, readGrid });
startSolver();

// The offline copy is made after Python has loaded, from the browser's cache, so that nothing is downloaded twice.
const stop = solver.subscribe(({ state, trouble }) => {
  if (state === "starting" && !trouble) return;
  queueMicrotask(() => stop());
  keepOffline();
});
