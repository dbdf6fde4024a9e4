// Connecting and disconnecting, and the state that the header shows.
/** @import {Line} from "../../link/presets.js" */
import { computed, effect, signal, untracked } from "@preact/signals";
import { say, sayAs } from "../../language/say.js";
import { canConnect, choosePort, identityOf, knownPort, openPort } from "../../link/port.js";
import { lineOf, PRESETS } from "../../link/presets.js";
import { device, setDevice } from "../device.js";
import { opened } from "../job.js";
import { route } from "../route.js";
import { lastUsed } from "../time.js";
import { aim, isCurrent, shownAim, standAt } from "./aim.js";
import { watchWakeLock } from "./awake.js";
import { Connection, tellOfFailure, trouble } from "./connection.js";
import { loadLog } from "./log.js";
import { openPractice, pointing } from "./practice.js";
import { inTurn } from "./queue.js";
import { confirmed } from "./storing.js";

export const connection = signal(/** @type {Connection | null} */ (null));
export const opening = signal(false);
/** Whether an instrument holds on to its set-up: also while its connection is lost, and after a reload. */
export const holding = computed(() => Boolean(connection.value) || device.value.connected);
/** Whether a reading has been asked for and has not come yet. */
export const measuring = computed(() => ["measure", "angles"].includes(connection.value?.state.value.task ?? ""));
/** As the instrument calls itself, or else by its protocol. */
export const instrumentName = computed(() => {
  const { practice, state, line } = connection.value ?? {};
  return practice
    ? sayAs("of an instrument", "Simulated")
    : (state?.value.facts?.name ?? PRESETS[line?.protocol ?? ""]?.short ?? "");
});

/** The settings for that protocol, or for the last one used. @type {(protocol?: string) => Line} */
export const lineFor = (protocol = device.value.protocol) => lineOf(protocol, device.value.lines[protocol]);

/** The set-up that an instrument would be connected for: the one on the screen, or else the one used last. */
export function setUpAtHand() {
  const { id, job } = opened.value ?? {};
  if (!job || id !== route.value.job) return undefined;
  const shown = job.stations.find((station) => station.id === shownAim.value?.station);
  const station = shown && isCurrent(job, shown) ? shown : lastUsed(job);
  return { job: id, station: station?.id ?? "" };
}

/** A connection that is taken up again keeps its set-up. */
function takeSetUp() {
  const place = holding.value ? undefined : setUpAtHand();
  if (place && (place.job !== aim.value.job || place.station !== aim.value.station)) standAt(place.job, place.station);
}

/**
 * Resolves to whether it is connected. Unless it is to `choose`, it takes the port that was used last.
 * @param {"known" | "any" | "choose"} port `known` never shows the browser's list
 */
export async function connect(port) {
  if (opening.value || !canConnect) return false;
  opening.value = true;
  try {
    const known = port === "choose" ? undefined : await knownPort(device.value.port);
    const chosen = known ?? (port === "known" ? undefined : await choosePort());
    if (!chosen) return false;
    await Promise.all([close(), loadLog()]);
    takeSetUp();
    const own = new Connection(lineFor(), false);
    own.port = await openPort(chosen, own.line, { data: (text) => own.receive(text), lost: () => lose(own) });
    setDevice({ port: identityOf(chosen), connected: true });
    start(own);
    return true;
  } catch (error) {
    trouble.value = { text: whyNotOpened(error) };
    return false;
  } finally {
    opening.value = false;
  }
}

/** @param {unknown} error */
function whyNotOpened(error) {
  return error instanceof DOMException && error.name === "SecurityError"
    ? say("The browser does not let this page use serial ports. Allow them in the site's settings, and connect again.")
    : say(
        "The port cannot be opened. Check the cable or the pairing, switch the instrument on, and close any other program or tab that uses it.",
      );
}

export async function practise() {
  await Promise.all([disconnect(), loadLog()]);
  takeSetUp();
  const own = new Connection(lineOf("geocom"), true);
  own.port = openPractice({ data: (text) => own.receive(text), lost: () => {} }, () => own.cancel());
  pointing.value = {};
  start(own);
}

/** The next instrument may be set to other units. */
export async function disconnect() {
  confirmed.value = {};
  trouble.value = null;
  setDevice({ connected: false });
  await close();
}

/** @param {Connection} own */
function start(own) {
  trouble.value = null;
  connection.value = own;
  own.begin("identify");
}

async function close() {
  const own = connection.value;
  const port = own?.port;
  connection.value = null;
  own?.end();
  await port?.close();
}

/** @param {Connection} own */
function lose(own) {
  const lost = say("The connection to the instrument is lost. Check the cable or Bluetooth, and reconnect.");
  const interrupted = measuring.value;
  own.end();
  if (connection.value === own) connection.value = null;
  inTurn(() => {
    if (interrupted) tellOfFailure({ text: `${lost} ${say("The measurement gave no reading.")}` }, own.asked);
    else trouble.value = { text: lost };
  });
}

/** Before any screen shows, so that none takes the instrument from where it stood. */
export function recallStanding() {
  if (device.value.connected) aim.value = { ...aim.value, ...device.value.standing };
}

export function watchLink() {
  watchWakeLock(() => connection.value?.practice === false);
  effect(() => {
    const [{ job, station }, { standing }] = [aim.value, device.peek()];
    if (holding.value && (job !== standing.job || station !== standing.station))
      untracked(() => setDevice({ standing: { job, station } }));
  });
  const { asked, connected } = device.value;
  if (asked && connected) {
    const name = asked.aim.target;
    trouble.value = {
      text: name
        ? say("The measurement to {name} was interrupted. Reconnect, and measure again if it is missing.", { name })
        : say("The measurement was interrupted. Reconnect, and measure again if it is missing."),
    };
  }
  // A cable that is plugged in again is taken up at once, so that the record key is heard.
  if (canConnect)
    navigator.serial.addEventListener("connect", () => device.value.connected && !connection.value && connect("known"));
}
