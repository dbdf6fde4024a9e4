// What each kind of transformation is given.
/**
 * @import {Job, Transformation} from "../../model.js"
 * @import {TransformationView} from "../../solver/replies.js"
 * @import {Column} from "../../widgets/Grid.jsx"
 */
import { angleUnitOf } from "../../model.js";
import { editRecord } from "../../state/job.js";
import { Choice, Field, Fold, Switch } from "../../widgets/fields.jsx";
import { Grid, withCell } from "../../widgets/Grid.jsx";
import { SystemPicker } from "../../widgets/SystemPicker.jsx";

const MODELS = { helmert: "Helmert (4)", rigid: "Rigid (3)", affine: "Affine (6)", helmert3d: "3D similarity (7)" };
const ROUTES = { helmert3d: "3D, 7 parameters", helmert: "2D, no heights" };
const WEIGHTS = { equal: "Equal", target: "Target's sigmas", both: "Errors in both" };
const SPREADS = { "": "No", 1: "By 1/d", 2: "Hausbrandt (1/d²)", 3: "By 1/d³" };
const CONVENTIONS = { "": "Choose…", "coordinate-frame": "Coordinate frame", "position-vector": "Position vector" };
const SHIFT = { tx: "tx [m]", ty: "ty [m]", tz: "tz [m]", rx: "rx", ry: "ry", rz: "rz", ppm: "Scale [ppm]" };
/** @type {Column[]} */
const VECTOR_COLUMNS = ["from", "to", "dx", "dy", "dz", "sx", "sy", "sz", "rxy", "rxz", "ryz"].map((key, index) => ({
  key,
  label: { from: "From", to: "To" }[key] ?? key,
  kind: index < 2 ? "text" : index < 5 ? "number" : "small",
}));

/** The coordinate system of a list or of a result, where that is known. @type {(job: Job, id: string) => string | undefined} */
export function systemOf(job, id) {
  const [list, result] = [job.lists.find((each) => each.id === id), job.transformations.find((each) => each.id === id)];
  return result?.type === "network"
    ? "EPSG:4978"
    : result?.target_crs || list?.crs || (list?.control ? job.settings.crs : undefined);
}

/** @param {{job: Job, record: Transformation, view?: TransformationView}} props */
export function Form({ job, record, view }) {
  const { type } = record;
  /** @type {(changes: Partial<Transformation>, announcement?: string) => void} */
  const change = (changes, announcement) => editRecord("transformations", record.id, changes, announcement);
  const geodetic = type === "datum" || type === "convert";
  const fitted = type === "fit" || type === "datum";
  const lists = [
    ["", "Choose…"],
    ...job.lists.map(({ id, name }) => [id, name]),
    ...job.transformations.filter(({ id }) => id !== record.id).map(({ id, name }) => [id, `Result of ${name}`]),
  ];
  /** @type {(side: "source" | "target", label: string) => import("preact").VNode} */
  const listChoice = (side, label) => (
    <Choice
      label={label}
      value={lists.some(([id]) => id === record[side]) ? record[side] : ""}
      choices={lists}
      onChange={(id) =>
        change({ [side]: id, ...(geodetic && { [`${side}_crs`]: systemOf(job, id) ?? record[`${side}_crs`] }) })
      }
    />
  );
  /** @type {(group: "parameters" | "shift", labels: Record<string, string>) => import("preact").VNode[]} */
  const numbers = (group, labels) =>
    Object.entries(labels).map(([key, label]) => {
      const unit = group === "parameters" && /^(r|shear)/.test(key) ? angleUnitOf(job) : undefined;
      return (
        <Field
          key={key}
          numeric
          label={unit ? `${label} [${record[group]?.[`${key}_unit`] ?? unit}]` : label}
          value={record[group]?.[key]}
          error={Object.keys(record[group] ?? {}).length ? view?.errors[key] : undefined}
          hint={key.startsWith("scale") ? "A factor, such as 0.99998" : undefined}
          onInput={(text) => change({ [group]: withCell(record[group] ?? {}, key, text, unit) })}
        />
      );
    });

  return (
    <div class="stack book">
      <section class="card stack">
        <div class="fields">
          {type !== "network" && listChoice("source", "Source list")}
          {(fitted || type === "network") && listChoice("target", fitted ? "Target list" : "Fixed points")}
          {geodetic && (
            <SystemPicker
              label="Source system"
              value={record.source_crs}
              onChange={(source_crs) => change({ source_crs })}
            />
          )}
          {geodetic && (
            <SystemPicker
              label="Target system"
              value={record.target_crs}
              onChange={(target_crs) => change({ target_crs })}
            />
          )}
          {(fitted || type === "apply") && (
            <Choice
              label="Model"
              value={record.model ?? (type === "datum" ? "helmert3d" : "helmert")}
              choices={type === "datum" ? ROUTES : MODELS}
              onChange={(model) => change({ model })}
            />
          )}
          {fitted && (
            <Choice
              label="Weights"
              value={record.errors ?? "target"}
              choices={WEIGHTS}
              onChange={(errors) => change({ errors })}
            />
          )}
          {fitted && (
            <Choice
              label="Spread residuals"
              value={record.distribute}
              choices={Object.entries(SPREADS).sort()}
              onChange={(distribute) => change({ distribute })}
            />
          )}
          {type === "apply" && numbers("parameters", view?.labels ?? {})}
        </div>
        {type === "apply" && (
          <Switch
            label="In reverse, from target to source"
            checked={record.inverse}
            onChange={(inverse) => change({ inverse })}
          />
        )}
      </section>
      {type === "convert" && (
        <Fold name="shift" title="Known datum shift" usually>
          <p class="muted">Leave it empty where both systems are on one datum.</p>
          <div class="fields">
            {numbers("shift", SHIFT)}
            <Choice
              label="Rotations in"
              value={record.rotation_unit ?? "arcsec"}
              choices={{ arcsec: "Arc seconds", cc: "cc" }}
              onChange={(rotation_unit) => change({ rotation_unit })}
            />
            <Choice
              label="Convention"
              value={record.convention}
              choices={CONVENTIONS}
              onChange={(convention) => change({ convention })}
            />
          </div>
          <Switch
            label="It is published for the opposite direction"
            checked={record.inverse}
            onChange={(inverse) => change({ inverse })}
          />
        </Fold>
      )}
      {type === "network" && (
        <Fold name="measured-vectors" title={`Measured vectors (${record.vectors?.length ?? 0})`} usually>
          <Grid
            switches
            label="Vectors"
            columns={VECTOR_COLUMNS}
            rows={record.vectors ?? []}
            views={(row) => ({ errors: view?.vectorErrors[row] })}
            onChange={(vectors, announcement) => change({ vectors }, announcement)}
          />
        </Fold>
      )}
    </div>
  );
}
