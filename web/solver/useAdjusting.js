/** @import {Job} from "../types.js" */
import { useEffect, useState } from "preact/hooks";
import { say } from "../language/say.js";
import { isEarlier } from "../model.js";
import { ask, starts } from "./client.js";

/**
 * Has Python adjust a job's set-ups, in slices, for as long as the screen is open. `doing` is what it does meanwhile.
 * A survey as measured waits for that too, since its verdicts come from the adjustment. The job is `adjusted` if
 * the user has asked for that, unless Python has answered that it is no survey.
 * @param {Job} job
 */
export function useAdjusting(job) {
  const [progress, setProgress] = useState({
    job: /** @type {Job | null} */ (null),
    doing: /** @type {string | null} */ (""),
  });
  const wanted = Boolean(job.settings.adjust);
  const needed = (wanted || job.stations.length > 1) && !isEarlier(job);
  useEffect(() => {
    let open = needed;
    async function adjust() {
      /** @type {string | null} */
      let doing = say("Starting");
      while (open && doing) {
        // After a failure the full question is put, whose refusal says what is wrong.
        doing = await ask("adjust", {}, job).catch(() => "");
        if (open) setProgress({ job, doing });
      }
    }
    adjust();
    return () => {
      open = false;
    };
  }, [job, needed, starts.value]);
  const adjusted = wanted && progress.doing !== null;
  const doing = progress.job === job ? progress.doing : say("Starting");
  return { adjusted, doing: (needed && progress.doing !== null && doing) || "" };
}
