/** @import {Job, Transformation} from "../../model.js" */
import { say } from "../../language/say.js";
import { statedRows } from "../../state/axes.js";
import { editRecord } from "../../state/job.js";

/** The list of that transformation which has not said whether east or north came first. @type {(job: Job, record: Transformation) => Job["lists"][number] | undefined} */
export const openList = (job, { source, target }) =>
  job.lists.find(({ id, rows }) => (id === source || id === target) && rows.some((row) => row.order));

/** Both readings of the list's first point, each one tap away. @param {{list: Job["lists"][number]}} props */
export function AxisOrder({ list }) {
  const { id: name = "", e = "", n = "" } = list.rows.find((row) => row.order) ?? {};
  /** @param {boolean} swap */
  function state(swap) {
    const told = swap ? say("Swapped east and north") : say("Confirmed east and north");
    editRecord("lists", list.id, { rows: statedRows(list.rows, swap) }, told);
  }
  return (
    <>
      <button type="button" onClick={() => state(false)}>
        {say("{name}: east {east}, north {north}", { name, east: e, north: n })}
      </button>
      <button type="button" onClick={() => state(true)}>
        {say("{name}: east {east}, north {north}", { name, east: n, north: e })}
      </button>
    </>
  );
}
