/** @import {Job} from "../../model.js" */
import { useState } from "preact/hooks";
import { addStation, unusedName } from "../../state/setups.js";
import { Dialog } from "../../widgets/Dialog.jsx";
import { PointField } from "../station/Placing.jsx";

/** @param {{job: Job, onClose: () => void}} props */
export function NewSetUp({ job, onClose }) {
  const [point, setPoint] = useState("");
  const name = point.trim();
  return (
    <Dialog title="New set-up" onClose={onClose}>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          addStation(job, job.stations.at(-1), name || undefined);
        }}
      >
        <PointField
          job={job}
          label="It stands on"
          value={point}
          hint="A control point, or any point measured before. Leave it empty for a free station."
          onInput={setPoint}
        />
        <button type="submit" class="primary">
          {name ? `Set up on ${name}` : `Free station ${unusedName(job)}`}
        </button>
      </form>
    </Dialog>
  );
}
