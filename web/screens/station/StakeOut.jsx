/**
 * @import {Job, Station} from "../../model.js"
 * @import {StationView} from "../../solver/replies.js"
 */
import { angleUnitOf } from "../../model.js";
import { editRecord } from "../../state/job.js";
import { Facts, Findings, Message } from "../../widgets/blocks.jsx";
import { Field, Fold } from "../../widgets/fields.jsx";
import { withCell } from "../../widgets/Grid.jsx";
import { suggestions } from "./FieldBook.jsx";

const LEVEL = { hz: "Shot Hz", hd: "Shot distance" };
const SLOPE = { hz: "Shot Hz", v: "Shot zenith", sd: "Shot slope distance", ht: "Shot target height" };

/** @param {{job: Job, station: Station, view?: StationView}} props */
export function StakeOut({ job, station, view }) {
  const shot = station.stake_out ?? {};
  // An answer to another point or shot, such as the one stored before a reload, must not stand under this one.
  const answered = JSON.stringify(view?.stakeOut?.asked) === JSON.stringify(shot);
  const result = view?.stakeOut?.asked.target === shot.target ? view?.stakeOut : undefined;
  const heights = shot.sd || shot.v || (!shot.hd && station.sights.some(({ v }) => v));
  /** @param {import("../../model.js").Row} cells */
  const change = (cells) => editRecord("stations", station.id, { stake_out: cells });
  return (
    <Fold name="stake-out" title="Stake out">
      {/* A shot belongs to its point, so choosing another clears it. */}
      <Field
        label="Point to stake out"
        list="stake-out-names"
        value={shot.target}
        onInput={(target) => change({ target, ...(shot.ht && { ht: shot.ht }) })}
      />
      <Names job={job} typed={shot.target ?? ""} />
      {view?.status === "suspect" && (
        <Message>
          <p>The station is suspect. Put that right before you stake anything out.</p>
        </Message>
      )}
      {result && <Facts large rows={result.facts.filter(([label]) => !isMove(label))} />}
      {shot.target && (
        <div class="fields">
          {Object.entries(heights ? SLOPE : LEVEL).map(([key, label]) => (
            <Field
              key={key}
              numeric
              label={label}
              value={shot[key]}
              error={result?.errors?.[key]}
              hint={answered ? result?.understood?.[key] : undefined}
              onInput={(text) =>
                change(
                  withCell(
                    shot,
                    key,
                    text,
                    key === "hz" || key === "v" ? angleUnitOf(job) : undefined,
                    text.length < 2,
                  ),
                )
              }
            />
          ))}
        </div>
      )}
      <Findings findings={result?.findings} />
      {answered && result?.facts.some(([label]) => isMove(label)) && (
        <>
          <Facts large rows={result.facts.filter(([label]) => isMove(label))} />
          <p class="muted">Move the prism, as seen from the instrument. Forward is away from it.</p>
        </>
      )}
    </Fold>
  );
}

/** @param {string | undefined} label */
const isMove = (label) => !label?.includes(" ");

/** @param {{job: Job, typed: string}} props */
const Names = ({ job, typed }) => (
  <datalist id="stake-out-names">
    {suggestions(job, typed).map((name) => (
      <option key={name} value={name} />
    ))}
  </datalist>
);
