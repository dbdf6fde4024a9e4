/**
 * @import {Transformation} from "../../model.js"
 * @import {TransformationView} from "../../solver/replies.js"
 */
import { useState } from "preact/hooks";
import { counted } from "../../model.js";
import { editRecord } from "../../state/job.js";
import { Message } from "../../widgets/blocks.jsx";
import { Field, Switch } from "../../widgets/fields.jsx";
import { usePages } from "../../widgets/usePages.jsx";

/** The common points, each with its switch and residuals. @param {{record: Transformation, view: TransformationView}} props */
export function Pairs({ record, view: { pairs, axes, proposed } }) {
  const [pair, setPair] = useState({ source: "", target: "" });
  const { rows, pager } = usePages(pairs.length, (row) => pairs[row]?.source);
  const { off = [], pairs: byHand = {} } = record;
  /** @type {(changes: Partial<Transformation>, announcement?: string) => void} */
  const change = (changes, announcement) => editRecord("transformations", record.id, changes, announcement);
  function addPair() {
    change({ pairs: { ...byHand, [pair.source.trim()]: pair.target.trim() } });
    setPair({ source: "", target: "" });
  }
  return (
    <section class="card stack book" aria-label="Common points">
      <h2>Common points</h2>
      {proposed.length > 0 && (
        <Message severity="warning">
          <p>Screening proposes to leave out {counted(proposed.length, "point")}, marked below.</p>
          <button
            type="button"
            class="primary"
            onClick={() => change({ off: [...off, ...proposed] }, `Left out ${counted(proposed.length, "point")}`)}
          >
            Leave them out
          </button>
        </Message>
      )}
      {pager}
      <table class="pairs">
        <thead>
          <tr>
            <th>Use</th>
            {axes.map((axis) => (
              <th key={axis} class="number">
                v{axis} [mm]
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows
            .flatMap((row) => pairs[row] ?? [])
            .map(({ source, target, residuals }) => (
              <tr key={source} class={off.includes(source) ? "muted" : undefined}>
                <td>
                  <Switch
                    label={source === target ? source : `${source} → ${target}`}
                    checked={!off.includes(source)}
                    onChange={(on) => change({ off: on ? off.filter((name) => name !== source) : [...off, source] })}
                  />
                  {proposed.includes(source) && <span class="tag">blunder?</span>}
                </td>
                {residuals.map((text, index) => (
                  <td key={index} class="number">
                    {text}
                  </td>
                ))}
              </tr>
            ))}
        </tbody>
      </table>
      {Object.entries(byHand).map(([source, target]) => (
        <div key={source} class="bar">
          <p class="grow">
            By hand: {source} → {target}
            {pairs.some((live) => live.source === source && live.target === target) ||
              " (not found under these very names)"}
          </p>
          <button
            type="button"
            aria-label={`Unpair ${source}`}
            onClick={() =>
              change({ pairs: Object.fromEntries(Object.entries(byHand).filter(([name]) => name !== source)) })
            }
          >
            Unpair
          </button>
        </div>
      ))}
      <div class="bar chooser">
        <Field label="Pair this source point" value={pair.source} onInput={(source) => setPair({ ...pair, source })} />
        <Field label="with this target point" value={pair.target} onInput={(target) => setPair({ ...pair, target })} />
        <button type="button" disabled={!pair.source.trim() || !pair.target.trim()} onClick={addPair}>
          Pair
        </button>
      </div>
    </section>
  );
}
