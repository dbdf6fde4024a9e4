/** @import {Job} from "../../types.js" */
import { useEffect, useMemo } from "preact/hooks";
import { useAnswer } from "../../solver/useAnswer.js";
import { keepSurveyAnswer, shownAsSurvey } from "../../state/survey.js";

// Half a name must not bring a tab, nor a keystroke wait for this question.
const PAUSE = 600;

/** Asked once typing pauses, but at once for another job or number of set-ups. @type {(id: string, job: Job) => boolean} */
export function useIsSurvey(id, job) {
  const first = useMemo(() => job, [id, job.stations.length, job.version]);
  const { value, fresh } = useAnswer("is_survey", {}, job, { delay: job === first ? 1 : PAUSE });
  useEffect(() => {
    if (fresh && value !== undefined) keepSurveyAnswer(id, value);
  }, [id, fresh, value]);
  return shownAsSurvey(id, job);
}
