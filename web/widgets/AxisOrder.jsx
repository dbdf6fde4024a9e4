/** @import {PointList} from "../types.js" */
import { say } from "../language/say.js";
import { stateOrder } from "../state/points.js";

/** The two answers to "which axis came first?" @param {{lists: PointList[]}} props */
export const AxisOrder = ({ lists }) => (
  <>
    <button type="button" onClick={() => stateOrder(lists, "en")}>
      {say("East first")}
    </button>
    <button type="button" onClick={() => stateOrder(lists, "ne")}>
      {say("North first")}
    </button>
  </>
);
