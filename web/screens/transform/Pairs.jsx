/** @import {Transformation, TransformationView} from "../../types.js" */
import { useState } from "preact/hooks";
import { say, sayAs } from "../../language/say.js";
import { editRecord } from "../../state/job.js";
import { Field, Switch } from "../../widgets/fields.jsx";
import { Empty } from "../../widgets/records.jsx";
import { Table } from "../../widgets/table/Table.jsx";
import { useSearch } from "../../widgets/table/useSearch.js";

/** @returns {Record<string, string>} */
const tags = () => ({ blunder: say("blunder?"), unfixed: sayAs("tag: no fixed GNSS solution", "no fix") });

/**
 * The common points, each with its switch and residuals.
 * @param {{record: Transformation, view?: TransformationView, selected: string, onSelect: (name: string) => void}} props
 */
export function Pairs({ record: { id, off = [], keep = [] }, view, selected, onSelect }) {
  const { pairs = [], axes = [], proposed = [] } = view ?? {};
  const sourceOf = (/** @type {number} */ row) => pairs[row]?.source ?? "";
  /** @param {number} row */
  const nameOf = (row) => [...new Set([sourceOf(row), pairs[row]?.target])].join(" → ");
  /** @param {number} row */
  const isUsed = (row) => !off.includes(sourceOf(row)) && (keep.includes(sourceOf(row)) || !pairs[row]?.leftOut);
  /** A tick also keeps the point from being screened out. @type {(name: string, on: boolean) => void} */
  function use(name, on) {
    const without = (/** @type {string[]} */ names) => names.filter((other) => other !== name);
    const changes = on
      ? { off: without(off), keep: [...without(keep), name] }
      : { off: [...without(off), name], keep: without(keep) };
    editRecord("transformations", id, changes);
  }
  /** @param {number} row */
  const tagOf = (row) => tags()[proposed.includes(sourceOf(row)) ? "blunder" : (pairs[row]?.leftOut ?? "")];
  const tagged = proposed.length > 0 || pairs.some(({ leftOut }) => leftOut);
  /** @param {number} row */
  const named = (row) => (
    <>
      {nameOf(row)}
      {tagOf(row) && <span class="tag reason">{tagOf(row)}</span>}
    </>
  );
  /** @param {number} row */
  const switchOf = (row) => (
    <Switch
      bare
      label={say("Use {name}", { name: nameOf(row) })}
      checked={isUsed(row)}
      onChange={(on) => use(sourceOf(row), on)}
    />
  );
  return (
    <Table
      label={say("Common points")}
      search={useSearch(pairs.length, nameOf)}
      current={pairs.findIndex(({ source }) => source === selected)}
      onPick={(row) => onSelect(sourceOf(row))}
      classOf={(row) => (!isUsed(row) ? "off" : proposed.includes(sourceOf(row)) ? "warning" : "")}
      columns={[
        { key: "name", label: say("Point"), rank: 0, extra: tagged ? 66 : 0, text: nameOf, cell: named },
        ...axes.map((axis, index) => ({
          key: axis,
          label: axis,
          numeric: true,
          text: (/** @type {number} */ row) => pairs[row]?.residuals[index],
        })),
        {
          key: "use",
          label: say("Use"),
          rank: 0,
          width: 56,
          titled: true,
          text: () => "",
          cell: switchOf,
        },
      ]}
    >
      {view && !pairs.length && (
        <Empty
          title={say("No common points")}
          text={say("Points of the same name in both lists are paired. Under Input, pair others by hand.")}
        />
      )}
    </Table>
  );
}

/** Common points whose names differ. @param {{record: Transformation, view?: TransformationView}} props */
export function HandPairs({ record: { id, pairs: byHand = {} }, view }) {
  const [pair, setPair] = useState({ source: "", target: "" });
  /** @param {Record<string, string>} pairs */
  const change = (pairs) => editRecord("transformations", id, { pairs });
  function add() {
    change({ ...byHand, [pair.source.trim()]: pair.target.trim() });
    setPair({ source: "", target: "" });
  }
  return (
    <>
      {Object.entries(byHand).map(([source, target]) => (
        <div key={source} class="bar">
          <p class="grow">
            {view?.pairs.some((live) => live.source === source && live.target === target)
              ? say("By hand: {source} → {target}", { source, target })
              : say("By hand: {source} → {target} (not found under these exact names)", { source, target })}
          </p>
          <button
            type="button"
            aria-label={say("Unpair {name}", { name: source })}
            onClick={() => change(Object.fromEntries(Object.entries(byHand).filter(([name]) => name !== source)))}
          >
            {say("Unpair")}
          </button>
        </div>
      ))}
      <div class="bar chooser">
        <Field
          label={say("Pair this source point")}
          value={pair.source}
          onInput={(source) => setPair({ ...pair, source })}
        />
        <Field
          label={sayAs("after “Pair this source point”", "with this target point")}
          value={pair.target}
          onInput={(target) => setPair({ ...pair, target })}
        />
        <button type="button" disabled={!pair.source.trim() || !pair.target.trim()} onClick={add}>
          {sayAs("button: pair two points", "Pair")}
        </button>
      </div>
    </>
  );
}
