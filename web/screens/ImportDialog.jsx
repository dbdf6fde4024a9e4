// A file is shown as it is understood, and can be corrected, before anything is added.
/** @import {Job, Preview, Replies} from "../types.js" */

import { useState } from "preact/hooks";
import { say, sayAs, sayMany } from "../language/say.js";
import { angleUnitOf, angleUnits } from "../model.js";
import { startSolver } from "../solver/client.js";
import { useAnswer } from "../solver/useAnswer.js";
import { addImported, becomesControl, holdsFilePoints, usualList, waitingStation } from "../state/adding.js";
import { askAndStore } from "../state/asking.js";
import { bytesOf, importing, isJson } from "../state/files.js";
import { importJobs } from "../state/jobs.js";
import { ResultTable } from "../widgets/blocks.jsx";
import { Choice, FileButton, Switch } from "../widgets/fields.jsx";
import { Plan } from "../widgets/Plan.jsx";
import { Progress } from "../widgets/records.jsx";
import { Sheet } from "../widgets/Sheet.jsx";
import { Findings, Message } from "../widgets/verdict.jsx";

/** @returns {Record<string, [string, Record<string, string>]>} */
const readOptions = () => ({
  angles: [say("Angle unit"), angleUnits()],
  order: [say("Axis order"), { en: say("East first"), ne: say("North first") }],
  lengths: [
    say("Length unit"),
    { m: say("Metres"), mm: say("Millimetres"), ft: say("Feet"), "us-ft": say("US survey feet") },
  ],
  encoding: [
    say("Encoding"),
    Object.fromEntries(["utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252"].map((name) => [name, name])),
  ],
  delimiter: [
    say("Delimiter"),
    {
      comma: say("Comma"),
      semicolon: say("Semicolon"),
      tab: sayAs("delimiter", "Tab"),
      blanks: sayAs("delimiter", "Spaces"),
      bar: sayAs("delimiter |", "Bar"),
    },
  ],
  decimal: [say("Decimal mark"), { point: sayAs("decimal mark", "Point"), comma: say("Comma") }],
});
/** The option that answers each refusal, where one tap can. @type {Record<string, string>} */
const ANSWERED_BY = {
  "axis-order": "order",
  "angle-unit-missing": "angles",
  "decimal-mark": "decimal",
  "length-unit": "lengths",
  "control-unit": "control_unit",
};
const clashes = () => ({
  "": say("Choose…"),
  keep: say("Keep the existing points"),
  replace: say("Replace them"),
  both: say("Keep both"),
});
/** The others are symbols. @returns {Record<string, string>} */
const fieldNames = () => ({
  station: sayAs("column of a file", "station"),
  target: sayAs("column of a file", "target"),
  code: sayAs("column of a file", "code"),
  role: sayAs("column of a file", "use of the sight"),
  verdict: sayAs("column of a file", "verdict"),
  elevation_angle: sayAs("column of a file", "elevation angle"),
  weight: sayAs("column of a file", "weight"),
  from: sayAs("column of a file", "from"),
  to: sayAs("column of a file", "to"),
});
/** @type {(kind: string, heights?: string) => boolean} */
const isEllipsoidal = (kind, heights) => (heights ? heights === "ellipsoidal" : kind === "geographic");
const close = () => (importing.value = null);

/** @param {{job: Job}} props */
export function ImportDialog({ job }) {
  const { name, bytes } = importing.value ?? {};
  const [trouble, setTrouble] = useState("");
  useAnswer("prepare", bytes ? null : {}, null);
  /** @param {File} file */
  async function choose(file) {
    const bytes = await bytesOf(file);
    if (isJson(bytes)) await importJobs(bytes).then(close);
    else importing.value = { name: file.name, bytes };
  }
  if (name && bytes) return <Review key={bytes} job={job} name={name} bytes={bytes} />;
  return (
    <Sheet title={say("Import")} onClose={close}>
      <p>
        {say(
          "Points, observations or GNSS vectors: a table (CSV, text, .xlsx), or a Leica, Sokkia, Trimble, Zeiss, Geodimeter, Nikon, Carlson, Topcon, South, KOF or LandXML file. You can also drop it here.",
        )}
      </p>
      <FileButton
        label={say("Choose a file")}
        onFile={(file) => choose(file).catch((error) => setTrouble(error.message))}
      />
      <textarea
        aria-label={say("Or paste a table here")}
        placeholder={say("Or paste a table here")}
        rows={3}
        onInput={({ currentTarget: { value } }) =>
          value.trim().includes("\n") && choose(new File([value], "Pasted")).catch((error) => setTrouble(error.message))
        }
      />
      {trouble && (
        <Message>
          <p>{trouble}</p>
        </Message>
      )}
    </Sheet>
  );
}

/** @param {{job: Job, name: string, bytes: Uint8Array}} props */
function Review({ job, name, bytes }) {
  const [wanted, setWanted] = useState(() => usualList(job));
  const [options, setOptions] = useState(/** @type {Record<string, any>} */ ({}));
  const [clash, setClash] = useState("");
  const [adding, setAdding] = useState({ busy: false, trouble: "" });
  // The file's own angle unit suits a job that has no sights yet.
  const [takesUnit, setTakesUnit] = useState(!job.stations.some(({ sights }) => sights.length));
  const {
    value: preview,
    fresh,
    refusal,
  } = useAnswer("preview", { options, into: wanted }, job, { attachment: bytes, watch: [] });
  // A field file's given points get a list of their own, so there is nothing to ask.
  const kind = preview?.setups ? null : preview?.kind;
  // Ellipsoidal heights never share a list with others.
  const lists = job.lists
    .filter((list) => list.kind === kind && !holdsFilePoints(list))
    .filter(
      ({ kind, heights, rows }) =>
        !rows.length || isEllipsoidal(kind, heights) === isEllipsoidal(kind, preview?.heights),
    );
  const into = lists.some(({ id }) => id === wanted) ? wanted : "";
  const offered = preview?.unit !== angleUnitOf(job) && preview?.unit;
  const unit = (takesUnit && offered) || angleUnitOf(job);
  const trouble = refusal || preview?.refusal?.message || adding.trouble;
  /** @param {Record<string, unknown>} changes */
  const correct = (changes) => setOptions({ ...options, ...changes });

  const stem = name.replace(/\.\w+$/, "");
  const isOpen = () => importing.value?.bytes === bytes;
  /** @param {Job} now */
  const question = (now) =>
    isOpen() ? { options, into, clash, unit, name: stem, waiting: waitingStation(now) } : null;
  /** @param {Replies["imported"]} imported */
  function store(imported) {
    if (!isOpen()) return;
    close();
    addImported(stem, imported, into, unit);
  }
  async function add() {
    setAdding({ busy: true, trouble: "" });
    try {
      await askAndStore("imported", question, store, bytes);
    } catch (error) {
      setAdding({ busy: false, trouble: /** @type {Error} */ (error).message });
    }
  }
  function cancel() {
    close();
    startSolver();
  }
  // Once the reading has needed help, its options stay open.
  const [helped, setHelped] = useState(false);
  if (!helped && (trouble || preview?.findings?.some(({ severity }) => severity !== "note"))) setHelped(true);
  const foot = (
    <div class="stack grow">
      {(!fresh || adding.busy) && (
        <Progress busy={adding.busy ? say("Adding…") : say("Reading the file…")} onCancel={cancel} />
      )}
      <div class="bar chooser">
        {kind && (
          <Choice
            label={say("Add the points to")}
            value={into}
            choices={[
              ["", becomesControl(job, kind, "") ? say("A new control list") : say("A new list")],
              ...lists.map(({ id, name }) => [id, name]),
            ]}
            onChange={setWanted}
          />
        )}
        {preview?.existing ? (
          <Choice
            label={sayMany("{count} name already exists", "{count} names already exist", preview.existing)}
            value={clash}
            choices={clashes()}
            onChange={setClash}
          />
        ) : null}
        <button
          type="button"
          class="primary"
          disabled={!fresh || adding.busy || !preview?.summary || Boolean(preview.existing && !clash)}
          onClick={add}
        >
          {say("Add to the job")}
        </button>
      </div>
    </div>
  );
  return (
    <Sheet wide title={say("Import {name}", { name })} foot={foot} onClose={close}>
      {trouble && (
        <Message>
          {trouble}
          <Answers option={ANSWERED_BY[preview?.refusal?.code ?? ""]} onAnswer={correct} />
        </Message>
      )}
      {preview?.summary && (
        <p class="display">
          {preview.summary} <small class="muted">({preview.format})</small>
        </p>
      )}
      <Findings findings={preview?.findings} />
      {offered && (
        <Switch
          label={say("Use the file's angle unit in this job: {unit}", { unit: angleUnits()[offered] })}
          checked={takesUnit}
          onChange={setTakesUnit}
        />
      )}
      {preview && (
        <details open={helped}>
          <summary>{preview.columns.length ? say("Columns, units and axes") : say("Units and axes")}</summary>
          <div class="stack">
            <Columns preview={preview} onChange={(columns) => correct({ columns })} />
            <div class="fields">
              {Object.entries(readOptions()).map(([key, [label, choices]]) => {
                const detected = key === "encoding" || key === "delimiter" ? preview?.[key] : undefined;
                return (
                  (preview?.delimiter || !["delimiter", "decimal"].includes(key)) && (
                    <Choice
                      key={key}
                      label={label}
                      value={options[key]}
                      choices={{
                        "": detected
                          ? say("{choice} (detected)", { choice: choices[detected] ?? detected })
                          : say("As in the file"),
                        ...choices,
                      }}
                      onChange={(value) =>
                        correct({ [key]: value, ...(["delimiter", "order"].includes(key) && { columns: undefined }) })
                      }
                    />
                  )
                );
              })}
              {preview && preview.sheets.length > 1 && (
                <Choice
                  label={sayAs("of a workbook", "Sheet")}
                  value={preview.sheet ?? ""}
                  choices={preview.sheets.map((sheet) => [sheet, sheet])}
                  onChange={(sheet) => correct({ sheet, columns: undefined })}
                />
              )}
            </div>
            {preview?.kind === "grid" && (
              <Switch
                label={say("Swap east and north")}
                checked={options.swap_axes}
                onChange={(swap_axes) => correct({ swap_axes })}
              />
            )}
          </div>
        </details>
      )}
      {preview?.tally && (
        <details>
          <summary>
            {preview.columns.length ? say("Columns") : say("Records")}: {preview.tally.summary}
          </summary>
          <ResultTable table={preview.tally.table} />
        </details>
      )}
      {preview?.tables?.map((table) => (
        <ResultTable key={table.caption} table={table} />
      ))}
      {preview?.drawing && <Plan drawing={preview.drawing} />}
    </Sheet>
  );
}

/** @param {{option?: string, onAnswer: (changes: Record<string, string>) => void}} props */
function Answers({ option, onAnswer }) {
  if (!option) return null;
  const [, choices = {}] = readOptions()[option === "control_unit" ? "lengths" : option] ?? [];
  return (
    <div class="bar remedies">
      {Object.entries(choices).map(([value, label]) => (
        <button key={value} type="button" onClick={() => onAnswer({ [option]: value })}>
          {label}
        </button>
      ))}
    </div>
  );
}

/** @param {{preview: Preview, onChange: (fields: string[]) => void}} props */
function Columns({ preview: { columns, fields }, onChange }) {
  const choices = [
    ["", say("(not used)")],
    ...[...new Set([fields.points, fields.sights, fields.vectors].flat())].map((field = "") => [
      field,
      fieldNames()[field] ?? field,
    ]),
  ];
  return (
    <div class="fields tight">
      {columns.map(({ header, field, cells }, index) => (
        <div key={index} class="column">
          <Choice
            label={header || say("Column {number}", { number: index + 1 })}
            value={field}
            choices={choices}
            onChange={(chosen) => onChange(columns.map((column, other) => (other === index ? chosen : column.field)))}
          />
          <small class="muted">{cells.slice(0, 2).join("\n")}</small>
        </div>
      ))}
    </div>
  );
}
