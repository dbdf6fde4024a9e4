/** @import {Cells, Job, Station} from "../../model.js" */
import { ANGLE_UNITS, angleUnitOf } from "../../model.js";
import { editRecord } from "../../state/job.js";
import { addressOf } from "../../state/route.js";
import { Choice, Field, Fold } from "../../widgets/fields.jsx";
import { DeleteButton, NameField } from "../../widgets/RecordBar.jsx";
import { setting } from "../SettingsScreen.jsx";

const MEASURED = {
  "hz hd": "Hz, distance",
  "hz hd code": "Hz, distance, code",
  "hz v sd ht": "With heights",
  "hz v sd ht code": "With heights, code",
};

/** @param {{job: Job, station: Station, errors?: Cells}} props */
export function MethodFields({ job, station, errors }) {
  /** @param {Partial<Station>} changes */
  const change = (changes) => editRecord("stations", station.id, changes);
  const method = station.method ?? "helmert";
  const heights = station.columns?.includes("v") || station.sights.some(({ v }) => v) || station.hi;
  return (
    <div class="fields tight">
      <Choice
        label="Method"
        value={method}
        choices={{ helmert: "Helmert", "least-squares": "Least squares" }}
        onChange={(value) => change({ method: value })}
      />
      <Choice
        label="Scale"
        value={station.scale || (method === "helmert" ? "free" : "fixed")}
        choices={{ free: "Free", fixed: "Fixed" }}
        onChange={(scale) => change({ scale })}
      />
      <Choice label="Angles" value={angleUnitOf(job)} choices={ANGLE_UNITS} onChange={setting("angles")} />
      <Choice
        label="Measured"
        value={station.columns ?? (heights ? "hz v sd ht" : "hz hd")}
        choices={MEASURED}
        onChange={(columns) => change({ columns })}
      />
      {heights && (
        <Field
          numeric
          label="Instrument height"
          value={station.hi}
          error={errors?.hi}
          onInput={(hi) => change({ hi })}
        />
      )}
    </div>
  );
}

/** @param {{station: Station, errors?: Cells}} props */
export function StationOptions({ station, errors }) {
  const subject = /** @type {const} */ ({ collection: "stations", record: station, noun: "Station" });
  return (
    <Fold name="station" title="Station options">
      <div class="fields">
        <NameField {...subject} />
        <Field
          numeric
          label="Prism constant [mm]"
          value={station.prism_constant}
          placeholder="0"
          hint="Added to every distance"
          error={errors?.prism_constant}
          onInput={(text) => editRecord("stations", station.id, { prism_constant: text })}
        />
      </div>
      <div class="bar">
        <a class="button" href={addressOf({ screen: "report", record: station.id })}>
          Report and export
        </a>
        <DeleteButton {...subject} />
      </div>
    </Fold>
  );
}
