/**
 * @import {Job, Kind, PointList} from "../model.js"
 * @import {Style} from "../solver/replies.js"
 * @import {Column} from "../widgets/Grid.jsx"
 */
import { freeName, newList, withRecord } from "../model.js";
import { useAnswer } from "../solver/useAnswer.js";
import { edit, editRecord } from "../state/job.js";
import { addressOf, go, route } from "../state/route.js";
import { Findings, Message } from "../widgets/blocks.jsx";
import { Choice, Fold, Switch } from "../widgets/fields.jsx";
import { Grid, useHeldKeys } from "../widgets/Grid.jsx";
import { Plan } from "../widgets/Plan.jsx";
import { DeleteButton, ImportButton, NameField, RecordBar } from "../widgets/RecordBar.jsx";
import { SystemPicker } from "../widgets/SystemPicker.jsx";

const KINDS = { grid: "Grid: east, north", cartesian: "Geocentric: X, Y, Z", geographic: "Latitude, longitude" };
/** @type {Record<string, string>} */
const EXTRAS = {
  code: "Code",
  sigma: "σ [m]",
  sigma_e: "σE [m]",
  sigma_n: "σN [m]",
  sigma_h: "σH [m]",
  sigma_x: "σX [m]",
  sigma_y: "σY [m]",
  sigma_z: "σZ [m]",
  weight: "Weight",
  geoid: "Geoid [m]",
};
const SHOWN = {
  "": "Coordinates only",
  code: "Code",
  "code sigma": "Code and sigma",
  "sigma_e sigma_n sigma_h": "A sigma for each axis",
  weight: "Weight",
  geoid: "Geoid",
};
/** @type {Record<string, string>} */
const OTHER_AXIS = { e: "n", n: "e", sigma_e: "sigma_n", sigma_n: "sigma_e" };

/** @type {(list: PointList, held: Set<string>, style?: Style) => Column[]} */
function columnsOf(list, held, style = { east: "E", north: "N", north_first: false }) {
  const plane = [
    ["e", `${style.east}${style.east === "E" ? "" : " (east)"}`],
    ["n", `${style.north}${style.north === "N" ? "" : " (north)"}`],
  ];
  const axes = {
    grid: [...(style.north_first ? plane.reverse() : plane), ["h", "H"]],
    cartesian: [
      ["x", "X"],
      ["y", "Y"],
      ["z", "Z"],
    ],
    geographic: [
      ["lat", "Latitude"],
      ["lon", "Longitude"],
      ["h", "h"],
    ],
  }[list.kind];
  // A column that holds anything is always shown.
  const wanted = new Set(
    (list.columns ?? "")
      .split(" ")
      .map((key) =>
        list.kind === "cartesian" ? key.replace("_e", "_x").replace("_n", "_y").replace("_h", "_z") : key,
      ),
  );
  return /** @type {Column[]} */ ([
    { key: "id", label: "Point", kind: "text" },
    ...axes.map(([key, label]) => ({ key, label, kind: key === "h" ? "small" : "number" })),
    ...Object.entries(EXTRAS)
      .filter(([key]) => wanted.has(key) || held.has(key))
      .map(([key, label]) => ({ key, label, kind: key === "code" ? "text" : "small" })),
  ]);
}

/** @param {{job: Job}} props */
export function PointsScreen({ job }) {
  const list = job.lists.find(({ id }) => id === route.value.record) ?? job.lists[0];
  function add() {
    const added = newList(freeName("List ", job.lists), "grid", !job.lists.length);
    edit("New list", (now) => withRecord(now, "lists", added));
    go({ record: added.id });
  }
  if (list) return <List key={list.id} job={job} list={list} onNew={add} />;
  return (
    <section class="page card stack">
      <p>This job has no points yet.</p>
      <div class="bar">
        <button type="button" class="primary" onClick={add}>
          New list
        </button>
        <ImportButton />
      </div>
    </section>
  );
}

/** @param {{job: Job, list: PointList, onNew: () => void}} props */
function List({ job, list, onNew }) {
  const { value: view, fresh } = useAnswer("points", { key: list.id }, job, {
    delay: list.rows.length > 5000 ? 400 : 0,
  });
  const style = useAnswer("settings", {}, job, { watch: [job.settings] }).value?.style;
  const columns = columnsOf(list, useHeldKeys(list.rows), style);
  /** @type {(changes: Partial<PointList>, announcement?: string) => void} */
  const change = (changes, announcement) => editRecord("lists", list.id, changes, announcement);
  const swapped = () =>
    list.rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([key, text]) => [OTHER_AXIS[key] ?? key, text])),
    );
  const subject = /** @type {const} */ ({ collection: "lists", record: list, noun: "List" });

  /** @param {number} row */
  function staleNote(row) {
    const { message, update } = view?.stale[row] ?? {};
    const renew = () => update && change({ rows: list.rows.with(row, update) }, `Updated ${update.id}`);
    return (
      message && (
        <Message severity="warning">
          <div class="bar">
            <p class="grow">{message}</p>
            {update && fresh && (
              <button type="button" onClick={renew}>
                Update
              </button>
            )}
          </div>
        </Message>
      )
    );
  }

  return (
    <div class="split">
      <div class="stack">
        <RecordBar {...subject} job={job} onNew={onNew} />
        <section class="card stack">
          <div class="bar">
            {list.kind === "grid" && (
              <span class="grow">
                <Switch
                  label="Control for stations"
                  checked={list.control}
                  onChange={(control) => change({ control })}
                />
              </span>
            )}
            {!list.rows.length && (
              <Choice
                label="Coordinates"
                value={list.kind}
                choices={KINDS}
                onChange={(/** @type {Kind} */ kind) => change({ kind })}
              />
            )}
          </div>
          {!list.rows.length && <p class="muted">Type the points, paste them from a spreadsheet, or import a file.</p>}
          <Grid
            label="Points"
            columns={columns}
            rows={list.rows}
            onChange={(rows, announcement) => change({ rows }, announcement)}
            views={(row) => ({ errors: view?.errors[row], understood: view?.understood[row] })}
            below={staleNote}
          />
          <Findings findings={view?.findings} />
          {list.control && list.rows.length > 1 && !job.stations.some(({ sights }) => sights.length) && (
            <a class="button" href={addressOf({ screen: "station" })}>
              Next: enter the sights
            </a>
          )}
        </section>
        <Fold name="list" title="List options">
          <div class="fields">
            <NameField {...subject} />
            <Choice
              label="Extra columns"
              value={list.columns}
              choices={SHOWN}
              onChange={(columns) => change({ columns })}
            />
            <SystemPicker label="The list's coordinate system" value={list.crs} onChange={(crs) => change({ crs })} />
          </div>
          <div class="bar">
            <a class="button" href={addressOf({ screen: "report", record: list.id })}>
              Export
            </a>
            {list.kind === "grid" && (
              <button type="button" onClick={() => change({ rows: swapped() }, "Swapped east and north")}>
                Swap east and north
              </button>
            )}
            <DeleteButton {...subject} />
          </div>
        </Fold>
      </div>
      <div class="stack side">
        <Plan drawing={view?.drawing} />
      </div>
    </div>
  );
}
