// How a conversion crosses from one datum to another, and the grid files that it or a datum fit may use.
/**
 * @import {ComponentChildren} from "preact"
 * @import {GridFile, Job, Transformation} from "../../types.js"
 */
import { useState } from "preact/hooks";
import { say, sayAs } from "../../language/say.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { device } from "../../state/device.js";
import { importGrid } from "../../state/grids.js";
import { editRecord } from "../../state/job.js";
import { Choice, FileButton, Switch } from "../../widgets/fields.jsx";

const conventions = () => ({
  "": say("Choose…"),
  "coordinate-frame": sayAs("rotation convention", "Coordinate frame"),
  "position-vector": sayAs("rotation convention", "Position vector"),
});
const NO_GRID = { grid: undefined, grid_hash: undefined };
const NO_PARAMETERS = { shift: undefined, convention: undefined, published: undefined, inverse: undefined };

/** Its children are the fields of the seven parameters. @param {{job: Job, record: Transformation, children: ComponentChildren}} props */
export function Shift({ job, record, children }) {
  const { id: key, source, source_crs, target_crs, published } = record;
  /** @type {(changes: Partial<Transformation>, announcement?: string) => void} */
  const change = (changes, announcement) => editRecord("transformations", key, changes, announcement);
  const offered = useAnswer("shifts", { key }, job, { watch: [source, source_crs, target_crs, job.lists] });
  const sets = offered.value ?? [];
  const typed = !published && Object.keys(record.shift ?? {}).length > 0;
  /** @param {string} code */
  function choose(code) {
    const { fields } = sets.find(({ fields }) => fields.published === code) ?? {};
    if (offered.fresh)
      change({ ...NO_PARAMETERS, ...NO_GRID, ...fields }, typed ? say("Replaced the shift") : undefined);
  }
  const kept = published && !sets.some(({ fields }) => fields.published === published);
  return (
    <>
      <h3>{say("Datum shift")}</h3>
      <p class="muted">
        {say("Leave this empty if both systems are on the same datum. An official grid file is the most accurate.")}
      </p>
      {(sets.length > 0 || published) && (
        <Choice
          label={sayAs("of datum shift parameters", "Published set")}
          value={published}
          choices={[
            ["", typed ? sayAs("no published set", "None: typed below") : sayAs("no published set", "None. Choose…")],
            ...(kept ? [[published, published]] : []),
            ...sets.map(({ title, fields }) => [fields.published ?? "", title]),
          ]}
          onChange={choose}
        />
      )}
      <GridChoice record={record} kind="grid" also={record.grid_hash ? {} : NO_PARAMETERS} />
      {!record.grid_hash && (
        <div class="fields">
          {children}
          <Choice
            label={sayAs("a unit follows", "Rotations in")}
            value={record.rotation_unit ?? "arcsec"}
            choices={{ arcsec: say("Arc seconds"), cc: "cc" }}
            onChange={(rotation_unit) => change({ rotation_unit, published: undefined })}
          />
          <Choice
            label={say("Convention")}
            value={record.convention}
            choices={conventions()}
            onChange={(convention) => change({ convention, published: undefined })}
          />
        </div>
      )}
      <Switch
        label={say("Published for the opposite direction")}
        checked={record.inverse}
        onChange={(inverse) => change({ inverse })}
      />
    </>
  );
}

const labels = () => ({ grid: say("Grid of shifts (.gsb)"), geoid: say("Geoid (.gtx)") });

/**
 * One of the device's files, or a new one. `also` is what choosing one changes besides.
 * @param {{record: Transformation, kind: GridFile["kind"], also?: Partial<Transformation>}} props
 */
export function GridChoice({ record, kind, also }) {
  const [state, setState] = useState({ busy: false, error: "" });
  const files = device.value.grids.filter((file) => file.kind === kind);
  const [name, chosen] = [record[kind] ?? "", record[`${kind}_hash`] ?? ""];
  const missing = chosen && !files.some(({ hash }) => hash === chosen);
  /** @param {GridFile} [file] */
  function use(file) {
    const changes = { ...(file && also), [kind]: file?.name, [`${kind}_hash`]: file?.hash };
    const told = file ? say("Using {file}", { file: file.name }) : say("No longer using {file}", { file: name });
    editRecord("transformations", record.id, changes, told);
  }
  /** @param {File} file */
  async function take(file) {
    setState({ busy: true, error: "" });
    const error = await importGrid(file, kind).then(use, (error) => String(error.message));
    setState({ busy: false, error: error ?? "" });
  }
  return (
    <>
      <div class="bar chooser">
        <Choice
          label={labels()[kind]}
          value={chosen}
          choices={[
            ["", state.busy ? say("Reading the file…") : sayAs("no file", "None")],
            ...(missing ? [[chosen, say("{file} (not on this device)", { file: name })]] : []),
            ...files.map(({ hash, name }) => [hash, name]),
          ]}
          onChange={(hash) => use(files.find((file) => file.hash === hash))}
        />
        <FileButton
          label={kind === "grid" ? sayAs("grid file of datum shifts", "Import a grid") : say("Import a geoid")}
          onFile={take}
        />
      </div>
      {state.error && (
        <p class="cell-error" role="alert">
          {state.error}
        </p>
      )}
    </>
  );
}
