/** @import {Station} from "../../types.js" */
import { say } from "../../language/say.js";
import { splitAt } from "../../state/setups.js";
import { Sheet } from "../../widgets/Sheet.jsx";

/**
 * After a failed closing shot, the user says from which of the `rows` the circle had turned. The last is that shot.
 * @param {{station: Station, rows: number[], onClose: () => void}} props
 */
export const TurnedSheet = ({ station, rows, onClose }) => (
  <Sheet title={say("From which shot had the circle turned?")} onClose={onClose}>
    <p class="muted">
      {say(
        "That shot and the later ones become a new set-up on the same point, which the closing shot orients. Nothing can check your answer, so if you are not sure, measure those points again.",
      )}
    </p>
    <div class="bar">
      {rows.map((row) => (
        <button key={row} type="button" onClick={() => [onClose(), splitAt(station, row, true)]}>
          {row === rows.at(-1) ? say("Only the closing shot") : station.sights[row]?.target}
        </button>
      ))}
    </div>
  </Sheet>
);
