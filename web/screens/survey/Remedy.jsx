/** @import {Trouble} from "../../types.js" */
import { sayAs } from "../../language/say.js";
import { addressOf } from "../../state/route.js";
import { RepairButton } from "../../widgets/RepairButton.jsx";

/** A finding's fix, and the way to its set-up. @param {{trouble: Trouble, fresh: boolean}} props */
export const Remedy = ({ trouble: { key, name, repair }, fresh }) => (
  <>
    <RepairButton repair={repair} fresh={fresh} />
    {key && (
      <a class="button" href={addressOf({ screen: "station", record: key })}>
        {sayAs("go to a set-up", "Open {name}", { name })}
      </a>
    )}
  </>
);
