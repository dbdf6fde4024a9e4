/**
 * @import {Catalogue} from "../language/say.js"
 * @import {Job, Replies} from "../types.js"
 */
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { catalogue } from "../language/say.js";
import { isEarlier } from "../model.js";
import { ask, starts } from "./client.js";

/**
 * Python's answer, asked again whenever the job changes. While typing outruns it, only the latest question is put.
 * The last answer about the same record stays in `value`, with the `job` that it answers, and `fresh` says whether it is
 * to the latest question.
 * @template {keyof Replies} M
 * @param {M} method
 * @param {Record<string, unknown> | null} values null asks nothing
 * @param {Job | null} job
 * @param {{delay?: number, watch?: unknown[], attachment?: Uint8Array, spoken?: Catalogue}} options `watch`
 *   replaces the job as the trigger, and `spoken` the screens' language
 * @returns {{value: Replies[M] | undefined, job: Job | null, fresh: boolean, refusal: string}}
 */
export function useAnswer(
  method,
  values,
  job,
  { delay = 0, watch = [job], attachment, spoken = catalogue.value } = {},
) {
  const triggers = [JSON.stringify(values), starts.value, job?.version, attachment, spoken, ...watch];
  const question = useMemo(() => values && { values, job, attachment, spoken }, triggers);
  const [answer, setAnswer] = useState(
    /** @type {{question?: typeof question, job?: Job | null, value?: Replies[M], refusal?: string}} */ ({}),
  );
  const line = useRef({ latest: question, job, busy: false }).current;
  line.latest = question;
  line.job = job;

  async function put() {
    /** @type {typeof question} */
    let asked = null;
    while (!line.busy && line.latest && line.latest !== asked) {
      // It is asked once the job has been migrated.
      if (line.job && isEarlier(line.job)) return;
      /** @type {NonNullable<typeof question>} */
      const own = line.latest;
      asked = own;
      line.busy = true;
      // The newest job is sent, so that the worker is never taken back to an older one.
      const { job } = line;
      const outcome = await ask(method, own.values, job, own.attachment, own.spoken).then(
        (value) => ({ value }),
        (error) => ({ refusal: String(error.message) }),
      );
      line.busy = false;
      if (line.latest === own) setAnswer({ question: own, job, ...outcome });
    }
  }
  // Asked before the screen is rendered, so that Python works meanwhile.
  useMemo(() => question && !delay && void put(), [question, delay, method]);
  useLayoutEffect(() => {
    if (!question || !delay) return;
    const timer = setTimeout(put, delay);
    return () => clearTimeout(timer);
  }, [question, delay, method]);
  useEffect(
    () => () => {
      line.latest = null;
    },
    [line],
  );

  const fresh = !question || answer.question === question;
  const related = question && answer.question?.values.key === question.values.key;
  const value = related ? answer.value : undefined;
  return { value, job: answer.job ?? null, fresh, refusal: (question && fresh && answer.refusal) || "" };
}
