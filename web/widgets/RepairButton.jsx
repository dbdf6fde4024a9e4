/** @import {Repair} from "../types.js" */
import { applyFix } from "../state/sights.js";

/**
 * A fix holds whole records, so it would undo any edit since: it works only while it is `fresh`.
 * One that only the user can know to be right is not put forward.
 * @param {{repair?: Repair | null, fresh: boolean}} props
 */
export const RepairButton = ({ repair, fresh }) =>
  repair && (
    <button
      type="button"
      class={repair.asksUser ? undefined : "primary"}
      disabled={!fresh}
      onClick={() => applyFix(repair.action, repair.fix)}
    >
      {repair.action}
    </button>
  );
