// What went wrong, and the one tap that puts it right.
/**
 * @import {Job, Station} from "../../model.js"
 * @import {Diagnosis, Fix, Replies, StationView} from "../../solver/replies.js"
 */
import { useState } from "preact/hooks";
import { withRecord } from "../../model.js";
import { ask } from "../../solver/client.js";
import { editAndTell, opened } from "../../state/job.js";
import { warn } from "../../state/notices.js";
import { Findings, Message } from "../../widgets/blocks.jsx";

/** @type {(action: string, fix: Fix) => void} */
export function applyFix(action, { station, settings, lists }) {
  editAndTell(action, (job) =>
    lists.reduce((now, list) => withRecord(now, "lists", list), withRecord({ ...job, settings }, "stations", station)),
  );
}

/** @param {{explanations?: Diagnosis["explanations"]}} props */
export const Explanations = ({ explanations = [] }) => (
  <>
    {explanations.map(({ finding, action, fix }, rank) => (
      <Message key={finding.message} severity={finding.severity}>
        <p class={rank ? undefined : "leading"}>{finding.message}</p>
        {action && fix && action !== explanations[rank - 1]?.action && (
          <button
            type="button"
            class={rank || finding.code === "poor-fit" ? undefined : "primary"}
            onClick={() => applyFix(action, fix)}
          >
            {action}
          </button>
        )}
      </Message>
    ))}
  </>
);

/**
 * Finding which control points the sights with unknown names hit.
 * @param {Job} job
 * @param {Station} station
 */
export function useIdentify(job, station) {
  const [tried, setTried] = useState(/** @type {{job: Job, outcome: Replies["identify"]} | null} */ (null));
  const failed = tried?.job === job ? tried.outcome : null;
  async function identify() {
    const outcome = await ask("identify", { key: station.id }, job);
    // The fix was made for the job as it was, and would undo any edit since.
    if (opened.value?.job !== job) return;
    if (outcome.fix) applyFix(outcome.action, outcome.fix);
    else setTried({ job, outcome });
  }
  /** @param {StationView | undefined} view */
  const controls = (view) =>
    view &&
    view.status !== "checked" &&
    view.rows.length > 2 &&
    view.rows.some(({ use }) => use === "detail") && (
      <>
        <div class="bar">
          <p class="grow muted">Not sure which control points you hit?</p>
          <button type="button" onClick={() => identify().catch(warn)}>
            Identify
          </button>
        </div>
        <Findings findings={failed?.findings} />
      </>
    );
  return { controls, drawing: failed?.drawing };
}
