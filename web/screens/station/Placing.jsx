// Where a set-up stands and how it is oriented: one line, which opens a sheet.
/**
 * @import {Job, Station} from "../../model.js"
 * @import {StationView} from "../../solver/replies.js"
 */
import { useId, useState } from "preact/hooks";
import { angleUnitOf } from "../../model.js";
import { editRecord } from "../../state/job.js";
import { join } from "../../state/setups.js";
import { Message } from "../../widgets/blocks.jsx";
import { Dialog } from "../../widgets/Dialog.jsx";
import { Choice, Field } from "../../widgets/fields.jsx";
import { suggestions } from "./FieldBook.jsx";

const STANDS = {
  auto: "On that point, if there is one",
  known: "On that point, always",
  free: "Free station, whatever its name",
};

/**
 * A name, with the job's points to choose from.
 * @param {{job: Job, label: string, value?: string, hint?: string, onInput: (text: string) => void}} props
 */
export function PointField({ job, ...field }) {
  const list = useId();
  return (
    <>
      <Field {...field} list={list} />
      <datalist id={list}>
        {suggestions(job, field.value ?? "").map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}

/** @param {{job: Job, station: Station, view?: StationView}} props */
export function Placing({ job, station, view }) {
  const [open, setOpen] = useState(false);
  const words = station.sights.length ? view?.placed : undefined;
  return (
    <>
      <button type="button" class="placing" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        <span class="muted">Set-up</span> {words || (station.known ? "On a known point" : "Point, backsight…")}
      </button>
      {open && <PlacingSheet job={job} station={station} view={view} onClose={() => setOpen(false)} />}
    </>
  );
}

/** @param {{job: Job, station: Station, view?: StationView, onClose: () => void}} props */
function PlacingSheet({ job, station, view, onClose }) {
  /** @type {(changes: Partial<Station>, announcement?: string) => void} */
  const change = (changes, announcement) => editRecord("stations", station.id, changes, announcement);
  const { backsight = {}, keyed = [], doubts = [], changes = [] } = station;
  /** @type {(key: string) => (text: string) => void} */
  const angle = (key) => (text) => {
    // An angle keeps the unit that it was begun in.
    const unit = (backsight[key] && backsight[`${key}_unit`]) || angleUnitOf(job);
    change({ backsight: { ...backsight, [key]: text, [`${key}_unit`]: unit } });
  };
  const before = job.stations[job.stations.findIndex(({ id }) => id === station.id) - 1];
  return (
    <Dialog title={`Set-up ${station.name}`} onClose={onClose}>
      <PointField
        job={job}
        label="Name"
        value={station.name}
        hint="A control point, or any point measured before. P #2 is a second set-up on P."
        onInput={(name) => change({ name, stands: station.stands ?? "auto" })}
      />
      <Choice
        label="It stands"
        value={station.known ? "known" : (station.stands ?? "free")}
        choices={STANDS}
        onChange={(value) => change({ known: value === "known", stands: value === "free" ? "free" : "auto" })}
      />
      <p class="muted">A sight to a known point orients it. Where there is none, give the backsight here.</p>
      <div class="fields tight">
        <PointField
          job={job}
          label="Backsight"
          value={backsight.target}
          onInput={(target) => change({ backsight: { ...backsight, target } })}
        />
        <Field
          numeric
          label="Circle reading"
          value={backsight.circle}
          placeholder="As sighted"
          error={view?.errors.circle}
          onInput={angle("circle")}
        />
        <Field
          numeric
          label="Azimuth"
          value={backsight.azimuth}
          error={view?.errors.azimuth}
          onInput={angle("azimuth")}
        />
      </div>
      {keyed.map((point) => (
        <Message key={point.id} severity="note">
          <p>
            From here on, {point.id} is at E {point.e}, N {point.n}
            {point.h && `, H ${point.h}`}, as it was keyed in again.
          </p>
          <button
            type="button"
            onClick={() => change({ keyed: keyed.filter((other) => other !== point) }, `Dropped the new ${point.id}`)}
          >
            Keep the earlier {point.id}
          </button>
        </Message>
      ))}
      {doubts.map((doubt) => (
        <Message key={doubt} severity="warning">
          <p>{doubt}</p>
          <button
            type="button"
            onClick={() =>
              change(
                {
                  doubts: doubts.filter((other) => other !== doubt),
                  changes: [...changes, `Found harmless: ${doubt}`],
                },
                "Marked as harmless",
              )
            }
          >
            I have checked: it changes nothing
          </button>
        </Message>
      ))}
      <div class="bar">
        <button type="button" class="primary" onClick={onClose}>
          Done
        </button>
        {before && (
          <button type="button" onClick={() => join(before, station)}>
            Join with {before.name}
          </button>
        )}
      </div>
      {before && <p class="muted">Join them only if the instrument and its circle stayed as they were.</p>}
    </Dialog>
  );
}
