import { render } from "preact";
import { App } from "./screens/App.jsx";
import { solver, startSolver } from "./solver/client.js";
import { device, loadDevice } from "./state/device.js";
import { keepOffline } from "./state/offline.js";

startSolver();
// A database that never answers must not keep the screen blank.
Promise.race([loadDevice(), new Promise((resolve) => setTimeout(resolve, 1000))]).then(() => {
  if (!location.hash && device.value.place) location.replace(device.value.place);
  window.dispatchEvent(new HashChangeEvent("hashchange"));
  render(<App />, document.body);
});
// The offline copy is made after Python has loaded, from the browser's cache, so that nothing is downloaded twice.
const stop = solver.subscribe(({ state, trouble }) => {
  if (state !== "starting" || trouble) queueMicrotask(start);
});
let started = false;
function start() {
  stop();
  if (!started) keepOffline();
  started = true;
}
if (navigator.serviceWorker?.controller) start();
