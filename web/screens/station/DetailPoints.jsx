/**
 * @import {Job, Station} from "../../model.js"
 * @import {StationView} from "../../solver/replies.js"
 */
import { useState } from "preact/hooks";
import { controlListsOf, newList, withRecord } from "../../model.js";
import { ask } from "../../solver/client.js";
import { editAndTell } from "../../state/job.js";
import { warn } from "../../state/notices.js";
import { Blocks } from "../../widgets/blocks.jsx";
import { Choice, Fold } from "../../widgets/fields.jsx";

/** @param {{job: Job, station: Station, view?: StationView}} props */
export function DetailPoints({ job, station, view }) {
  const [chosen, setChosen] = useState("");
  const names = [...new Set(view?.points)];
  const name = names.includes(chosen) ? chosen : "";
  async function adopt() {
    const row = await ask("adopt", { key: station.id, name }, job);
    editAndTell(`Adopted ${row.id} as control for later stations`, (now) => {
      const lists = controlListsOf(now);
      const list =
        lists.find(({ rows }) => rows.some(({ id }) => id === row.id)) ?? lists[0] ?? newList("Control", "grid", true);
      return withRecord(now, "lists", { ...list, rows: [...list.rows.filter(({ id }) => id !== row.id), row] });
    });
  }
  return (
    <Fold
      key={Boolean(names.length)}
      name="detail"
      title={`Detail points${names.length ? ` (${view?.points.length})` : ""}`}
      usually={names.length > 0}
    >
      <Blocks section={view?.sections.find(({ key }) => key === "points")} />
      {!names.length && <p class="muted">A sight to a name that is not in the control gives a detail point.</p>}
      <p class="muted">
        Any other set-up can stand on these points or sight them. Adopt one only to hold it fixed as control.
      </p>
      <div class="bar chooser">
        <Choice
          label="Point to adopt"
          value={name}
          choices={[["", `Station ${station.name}`], ...names.map((point) => [point, point])]}
          onChange={setChosen}
        />
        <button type="button" disabled={!view || view.status === "unsolved"} onClick={() => adopt().catch(warn)}>
          Adopt as control
        </button>
      </div>
    </Fold>
  );
}
