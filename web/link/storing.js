// Putting what the instrument has sent into the job.
/**
 * @import {Job, Row, Station} from "../model.js"
 * @import {Arrival, Units} from "../solver/replies.js"
 * @import {Aim} from "./aim.js"
 */
import { batch, signal } from "@preact/signals";
import { say } from "../language/say.js";
import { withRecord } from "../model.js";
import { askPatiently } from "../solver/client.js";
import { editJob } from "../state/job.js";
import { tell, warn } from "../state/notices.js";
import { route } from "../state/route.js";
import { heldHeights } from "../state/sights.js";
import { awaitingRow, shownAim } from "./aim.js";
import { setUpAt } from "./destination.js";

/** The units that the user has confirmed against the display, by protocol. They hold until the page is left. */
export const confirmed = signal(/** @type {Record<string, Units>} */ ({}));
/** Whether the sheet that asks for them is open. */
export const askingUnits = signal(false);
/** The last sight that was stored. */
export const landed = signal(/** @type {{station: string, row: Row} | null} */ (null));
/** @type {WeakSet<Aim>} Of two readings in a row, only the first is of the chosen target. */
const met = new WeakSet();

/**
 * Resolves once the reading is in the job, which is then still to be written.
 * @param {Arrival} arrival
 * @param {Aim} from as it was when the reading was asked for, or else when it came
 * @param {boolean} practice
 */
export async function store(arrival, from, practice = false) {
  const { draft, station } = await setUpAt(from);
  const now = () => draft.job.stations.find(({ id }) => id === station.id) ?? station;
  const aimed = () => from.staking && now().stake_out?.target?.trim() === from.target;
  // While staking out, what was asked for is a trial shot alone. What the crew recorded is a point as well.
  const trialOnly = arrival.way === "asked" && aimed();
  const late = arrival.way === "late" || (arrival.way === "asked" && from.staking && !trialOnly);
  const target = (from.staking ? !trialOnly : !late && met.has(from)) ? "" : from.target;
  const asked = { key: station.id, arrival, target, units: confirmed.value[arrival.protocol] ?? {}, practice };
  const { cells: sent, stored, remark, told = "" } = await askPatiently("received", asked, () => draft.job);
  /** @type {(change: (station: Station) => Partial<Station>) => (job: Job) => Job} */
  const inJob = (change) => (job) => {
    const own = job.stations.find(({ id }) => id === station.id) ?? station;
    return withRecord(job, "stations", { ...own, ...change(own) });
  };

  if (stored !== undefined) return tell(say("The reading to {name} came again, and is stored once", { name: stored }));
  if (!sent) {
    editJob(
      draft,
      say("Note from the instrument"),
      inJob(({ changes = [] }) => ({ changes: [...changes, remark ?? ""] })),
    );
    return warn(`${told}. ${say("It is noted in the report. If the instrument has moved, start a new set-up.")}`);
  }
  if (!late) met.add(from);
  const cells = withOwnHeight(sent, now());
  const [name, trial] = [cells.target, !late && aimed()];
  const shot = (/** @type {Station} */ { stake_out = {} }) =>
    trial ? { stake_out: { ...heldHeights([stake_out]), ...cells, target: from.target } } : {};
  const sight = {
    ...cells,
    ...(from.staking && { role: "detail", ...heldHeights([{ ...now().stake_out, ...cells }]) }),
  };
  const off = { ...sight, off: true };
  batch(() => {
    if (trialOnly && trial) editJob(draft, say("Shot at {name}", { name }), inJob(shot));
    else {
      const adding = inJob((own) => ({ ...withReading(own, late || trialOnly ? off : sight), ...shot(own) }));
      editJob(
        draft,
        say("Reading to {name}", { name }),
        adding,
        inJob((own) => withReading(own, off)),
      );
      const row = now().sights.findLast(({ raw }) => raw === cells.raw) ?? {};
      // A copy of a job has the same ids for its set-ups.
      if (draft.id === route.value.job) landed.value = { station: station.id, row };
    }
    if (cells.units && draft.id === route.value.job) askingUnits.value = true;
  });
  const shown =
    draft.id === route.value.job && shownAim.value?.station === station.id && route.value.mode !== "stake-out";
  if (late || (trialOnly && !trial)) warn(cameLate(name, station.name));
  else if (!shown && !trialOnly) tell(storedAt(name, station.name, draft));
}

/** @type {(name: string, station: string) => string} */
const cameLate = (name, station) =>
  say("A reading came late, and may be of another target. It is kept switched off, as {name} at {station}.", {
    name,
    station,
  });

/** @type {(name: string, station: string, draft: {id: string, job: Job}) => string} */
const storedAt = (name, station, { id, job }) =>
  id === route.value.job
    ? say("Stored {name} at {station}", { name, station })
    : say("Stored {name} at {station}, in {job}", { name, station, job: job.name });

let heightTold = "";

/** The instrument's own height counts only where none is typed: it may be an old one. @type {(cells: Row, station: Station) => Row} */
function withOwnHeight({ hi: sent, ...cells }, { id, name, hi }) {
  if (!hi?.trim()) return sent ? { ...cells, hi: sent } : cells;
  if (sent && Number(sent) !== Number(hi.replace(",", ".")) && heightTold !== `${id} ${sent}`) {
    heightTold = `${id} ${sent}`;
    warn(
      say(
        "The instrument has its height as {sent} m, but {station} has {typed} m, which is used. Check which is right.",
        { sent, station: name, typed: hi },
      ),
    );
  }
  return cells;
}

/** The instrument's own target height counts, where it sends one. @type {(station: Station, cells: Row) => Partial<Station>} */
function withReading({ sights }, cells) {
  const at = cells.off ? -1 : awaitingRow(sights, cells.target);
  const row = { ...(sights[at] ?? heldHeights(sights)), ...cells };
  return { sights: at < 0 ? [...sights, row] : sights.with(at, row) };
}
