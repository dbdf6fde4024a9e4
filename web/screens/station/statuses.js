// The solver's status codes as words.
import { say, sayAs } from "../../language/say.js";

/** The verdict on a set-up or a transformation. @param {string} status */
export const statusWord = (status = "") =>
  ({
    checked: sayAs("verdict", "checked"),
    unchecked: sayAs("verdict", "unchecked"),
    suspect: sayAs("verdict", "suspect"),
    unsolved: sayAs("verdict", "unsolved"),
    done: sayAs("verdict", "done"),
    doubtful: sayAs("verdict", "doubtful"),
  })[status] ?? status;

/** Nothing is said of a height that is checked. @param {string | null} status */
export const heightDoubt = (status) =>
  ({
    unchecked: say("height unchecked"),
    suspect: say("height suspect"),
    unsolved: say("height unsolved"),
  })[status ?? ""];
