/** @import {Job} from "../../types.js" */
import { useRef, useState } from "preact/hooks";
import { useAdjusting } from "../../solver/useAdjusting.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { useSettling } from "../../solver/useSettling.js";

/**
 * The survey as measured, or adjusted. While it is being computed again, the last view stays, and is not `fresh`.
 * @param {Job} job
 */
export function useSurvey(job) {
  const { adjusted, doing } = useAdjusting(job);
  const [settled, setSettled] = useState(0);
  const measured = useAnswer("survey", adjusted || doing ? null : {}, job);
  const network = useAnswer("network", adjusted && !doing ? {} : null, job, { watch: [job, settled] });
  // How far each point has moved follows once the set-ups are placed as measured too.
  useSettling(network.fresh && network.value?.settled === false ? job : null, 500, () => setSettled(settled + 1));
  const { value, fresh, refusal } = adjusted ? network : measured;
  const last = useRef({ adjusted, value });
  if ((!doing && (value || refusal)) || last.current.adjusted !== adjusted) last.current = { adjusted, value };
  return { view: last.current.value, fresh: fresh && !doing, refusal, doing, adjusted };
}
