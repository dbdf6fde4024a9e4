/** @import {Job} from "../model.js" */
import { useEffect, useState } from "preact/hooks";
import { say } from "../language/say.js";
import { isAdjusted, isEarlier } from "../model.js";
import { ask, starts } from "./client.js";

/**
 * Has Python adjust a job's set-ups, in slices, for as long as the screen is open. Returns what it is doing meanwhile,
 * and nothing once it is done or where the job is not to be adjusted.
 * @param {Job} job
 */
export function useAdjusting(job) {
  const [progress, setProgress] = useState({ job: /** @type {Job | null} */ (null), doing: "" });
  const wanted = isAdjusted(job);
  useEffect(() => {
    let open = wanted && !isEarlier(job);
    async function adjust() {
      for (let doing = say("Starting"); open && doing; ) {
        // After a failure the full question is put, whose refusal says what is wrong.
        doing = await ask("adjust", {}, job).catch(() => "");
        if (open) setProgress({ job, doing });
      }
    }
    adjust();
    return () => {
      open = false;
    };
  }, [job, wanted, starts.value]);
  return wanted ? (progress.job === job ? progress.doing : say("Starting")) : "";
}
