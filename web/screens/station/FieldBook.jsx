/**
 * @import {Job, Row, Station} from "../../model.js"
 * @import {Finding, StationView} from "../../solver/replies.js"
 * @import {Column} from "../../widgets/Grid.jsx"
 */
import { useState } from "preact/hooks";
import { ANGLE_UNITS, angleUnitOf, folded, withRecord } from "../../model.js";
import { editAndTell, editRecord } from "../../state/job.js";
import { splitAt } from "../../state/setups.js";
import { Findings } from "../../widgets/blocks.jsx";
import { Dialog } from "../../widgets/Dialog.jsx";
import { Choice, Switch } from "../../widgets/fields.jsx";
import { Grid, useHeldKeys } from "../../widgets/Grid.jsx";

const MOST_SUGGESTIONS = 12;
const ROLES = {
  auto: "Control if it is in the list, else detail",
  position: "Control for position only",
  height: "Control for height only",
  detail: "Detail point, whatever its name",
  closing: "Closing shot",
};
/** @type {Column[]} */
const COLUMNS = [
  { key: "hz", label: "Hz", kind: "angle" },
  { key: "v", label: "Zenith", kind: "angle" },
  { key: "sd", label: "Slope", kind: "small" },
  { key: "hd", label: "Distance", kind: "small" },
  { key: "hi", label: "hi", kind: "small" },
  { key: "ht", label: "ht", kind: "small" },
  { key: "code", label: "Code", kind: "text" },
];

/** The job's point names, given or measured, that start with what was typed. @type {(job: Job, typed: string) => string[]} */
export function suggestions(job, typed) {
  const [found, start] = [new Set(), typed.trim().toLowerCase()];
  for (const { kind, rows } of job.lists) {
    for (const { id } of kind === "grid" ? rows : []) {
      if (
        id?.length >= start.length &&
        id.slice(0, start.length).toLowerCase() === start &&
        found.add(id).size >= MOST_SUGGESTIONS
      )
        return [...found];
    }
  }
  for (const { name, sights } of job.stations.toReversed()) {
    for (const id of [name.replace(/\s*#\s*\d+$/, ""), ...sights.map(({ target }) => target ?? "").reverse()]) {
      if (id !== "" && id !== typed && id.toLowerCase().startsWith(start) && found.add(id).size >= MOST_SUGGESTIONS)
        return [...found];
    }
  }
  return [...found];
}

/** The row beside which a finding is shown, or −1 where it concerns no one sight. @type {(finding: Finding, station: Station) => number} */
export function rowOf({ code, targets }, { sights }) {
  if (targets.length !== 1 || ["too-few-sights", "bad-cell", "height-unchecked"].includes(code) || sights.length > 40)
    return -1;
  const named = (/** @type {Row} */ { target }) => folded(target) === folded(targets[0]);
  return ["closing-agrees", "instrument-moved"].includes(code) ? sights.findLastIndex(named) : sights.findIndex(named);
}

/**
 * Where a sight stands now, or −1 if it is gone. Another tab may have added or deleted others since it stood in that row.
 * @type {(sight: Row, row: number, sights: Row[]) => number}
 */
function placeOf(sight, row, sights) {
  const same = (/** @type {Row | undefined} */ other) => JSON.stringify(other) === JSON.stringify(sight);
  return same(sights[row]) ? row : sights.findIndex(same);
}

/** @param {{job: Job, station: Station, view?: StationView}} props */
export function FieldBook({ job, station, view }) {
  const [menu, setMenu] = useState(/** @type {{row: number, sight: Row} | null} */ (null));
  const { sights } = station;
  const unit = angleUnitOf(job);
  // A column that holds anything is always shown.
  const held = useHeldKeys(sights);
  const chosen = (station.columns ?? (held.has("sd") ? "hz sd" : "hz hd")).split(" ");
  const columns = COLUMNS.filter(({ key }) => chosen.includes(key) || held.has(key)).map((column) => ({
    ...column,
    leftOver: !chosen.includes(column.key) && (Boolean(station.columns) || column.key === "hd"),
  }));
  const menuRow = menu ? placeOf(menu.sight, menu.row, sights) : -1;
  const { hi, ht } = sights.at(-1) ?? {};
  return (
    <>
      <Grid
        switches
        label="Field book"
        rows={sights}
        unit={unit}
        blank={{ ...(hi && { hi }), ...(ht && { ht }) }}
        onMenu={(row) => setMenu({ row, sight: sights[row] ?? {} })}
        columns={[
          { key: "target", label: "Target", kind: "text", suggest: (typed) => suggestions(job, typed) },
          ...columns,
        ]}
        trailing={`${[...(view?.axes ?? ["E", "N"]), ...(view?.heightStatus ? ["H"] : [])].map((axis) => `v${axis}`).join(" ")} mm`}
        onChange={(rows, announcement) => editRecord("stations", station.id, { sights: rows }, announcement)}
        views={(row) => view?.rows[row]}
        below={(row) => <Findings findings={view?.findings.filter((finding) => rowOf(finding, station) === row)} />}
      />
      <OtherUnit station={station} unit={unit} />
      {menuRow >= 0 && <SightMenu job={job} station={station} row={menuRow} onClose={() => setMenu(null)} />}
    </>
  );
}

/** Angles keep the unit that they were typed in. This is the one way to change that. @param {{station: Station, unit: import("../../model.js").AngleUnit}} props */
function OtherUnit({ station, unit }) {
  /** @param {Row} row */
  const others = (row) =>
    ["hz", "v"].filter(
      (key) =>
        /^[-+\d\s]*[.,]?\d*$/.test(row[key] ?? "x") &&
        !/\d[-\s]\d/.test(row[key]) &&
        (row[`${key}_unit`] ?? "dd.mmss") !== unit,
    );
  if (!station.sights.some((row) => others(row).length)) return null;
  const action = `Read them as ${ANGLE_UNITS[unit]}`;
  const sights = station.sights.map((row) => ({
    ...row,
    ...Object.fromEntries(others(row).map((key) => [`${key}_unit`, unit])),
  }));
  const changes = [...(station.changes ?? []), `Angles were read again as ${ANGLE_UNITS[unit]}.`];
  return (
    <div class="bar">
      <p class="grow muted">Some angles were typed in another unit, and keep it.</p>
      <button
        type="button"
        onClick={() => editRecord("stations", station.id, { sights, changes }, "Read the angles again")}
      >
        {action}
      </button>
    </div>
  );
}

/** @param {{job: Job, station: Station, row: number, onClose: () => void}} props */
function SightMenu({ job, station, row, onClose }) {
  const [following, setFollowing] = useState(false);
  const sight = station.sights[row] ?? {};
  const name = sight.target ?? `row ${row + 1}`;
  const others = job.stations.filter(({ id }) => id !== station.id);

  /** @param {string} id */
  function move(id) {
    const to = others.find((other) => other.id === id);
    const count = following ? station.sights.length - row : 1;
    if (!to) return;
    const moved = station.sights.slice(row, row + count);
    editAndTell(`Moved to ${to.name}`, (now) => {
      const left = withRecord(now, "stations", { ...station, sights: station.sights.toSpliced(row, count) });
      return withRecord(left, "stations", { ...to, sights: [...to.sights, ...moved] });
    });
    onClose();
  }
  function remove() {
    editRecord("stations", station.id, { sights: station.sights.toSpliced(row, 1) }, `Deleted the sight to ${name}`);
    onClose();
  }
  return (
    <Dialog title={`Sight to ${name}`} onClose={onClose}>
      <Choice
        label="Use it as"
        value={sight.role ?? "auto"}
        choices={ROLES}
        onChange={(role) => {
          editRecord("stations", station.id, { sights: station.sights.with(row, { ...sight, role }) });
          onClose();
        }}
      />
      {others.length > 0 && (
        <>
          <Switch label="Move the sights after it too" checked={following} onChange={setFollowing} />
          <Choice
            label="Move to station"
            choices={[["", "Choose…"], ...others.map(({ id, name }) => [id, name])]}
            onChange={move}
          />
          <p class="muted">Its direction must be on that set-up's circle.</p>
        </>
      )}
      {row > 0 && (
        <button type="button" onClick={() => splitAt(station, row)}>
          Start a new set-up at this sight
        </button>
      )}
      <button type="button" class="danger" onClick={remove}>
        Delete sight
      </button>
    </Dialog>
  );
}
