/** @import {StationView} from "../../solver/replies.js" */
import { solver } from "../../solver/client.js";
import { Sign } from "../../widgets/blocks.jsx";

/**
 * The verdict and the coordinates. Anything but the answer to the latest edit is marked.
 * @param {{view?: StationView, fresh: boolean, stored: boolean, empty: boolean}} props
 */
export function Readout({ view, fresh, stored, empty }) {
  const waiting =
    solver.value.state === "failed"
      ? "The solver has stopped"
      : fresh && !empty
        ? "No result"
        : empty
          ? "No sights yet"
          : "Starting the solver…";
  const shown = empty ? undefined : view;
  const outdated = stored || solver.value.state !== "ready";
  return (
    <section
      class={`readout ${shown?.status ?? ""} ${shown && outdated ? "stored" : fresh ? "" : "pending"}`}
      aria-label="Result"
      aria-busy={!fresh}
    >
      <p class="verdict" aria-live="polite">
        <Sign kind={shown?.status ?? ""} />
        {shown ? (
          <span>
            <strong>{shown.status}</strong>{" "}
            {outdated
              ? "last result, not yet recomputed"
              : shown.settled
                ? shown.headline
                : "by itself; checking against the others…"}
          </span>
        ) : (
          <span>{waiting}</span>
        )}
      </p>
      <dl>
        {(shown?.coordinates ?? [["E"], ["N"]])
          .filter(([axis, value]) => value || axis !== "H")
          .map(([axis, value]) => (
            <div key={axis} class={axis === "H" ? `height ${shown?.heightStatus}` : undefined}>
              <dt>
                {axis}
                {axis === "H" && ` · ${shown?.heightStatus}`}
              </dt>
              <dd>{value || "—"}</dd>
            </div>
          ))}
      </dl>
    </section>
  );
}
