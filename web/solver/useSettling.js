/** @import {Job} from "../types.js" */
import { useEffect } from "preact/hooks";
import { ask, starts } from "./client.js";

/**
 * Has Python place the rest of a job's set-ups, in slices so short that a keystroke never waits behind them.
 * @param {Job | null} job null asks nothing
 * @param {number} delay
 * @param {() => void} onSettled
 */
export function useSettling(job, delay, onSettled) {
  useEffect(() => {
    if (!job) return;
    let wanted = true;
    async function settle() {
      // After a failure the full question is put, whose refusal says what is wrong.
      while (wanted && !(await ask("settle", {}, job).catch(() => true)));
      if (wanted) onSettled();
    }
    const timer = setTimeout(settle, delay);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [job, delay, starts.value]);
}
