// What was assumed about names and coordinates, for a whole survey.
/** @import {Trouble} from "../../types.js" */
import { useState } from "preact/hooks";
import { say } from "../../language/say.js";
import { Sheet } from "../../widgets/Sheet.jsx";
import { Message } from "../../widgets/verdict.jsx";
import { Remedy } from "./Remedy.jsx";

// Of each kind, so many are shown until the user asks for the others.
const FEW = 3;

/** @param {{guesses: Trouble[], fresh: boolean, onClose: () => void}} props */
export function Guesses({ guesses, fresh, onClose }) {
  const codes = [...new Set(guesses.map(({ finding }) => finding.code))];
  return (
    <Sheet wide title={say("Assumptions")} onClose={onClose}>
      <p class="muted">
        {guesses.length
          ? say("Reverse any that you know to be wrong. You can take that back in the set-up's options.")
          : say("Nothing is assumed about names or coordinates.")}
      </p>
      {codes.map((code) => (
        <OfOneKind key={code} guesses={guesses.filter(({ finding }) => finding.code === code)} fresh={fresh} />
      ))}
    </Sheet>
  );
}

/** @param {{guesses: Trouble[], fresh: boolean}} props */
function OfOneKind({ guesses, fresh }) {
  const [all, setAll] = useState(false);
  const shown = all ? guesses : guesses.slice(0, FEW);
  return (
    <>
      {shown.map((guess) => (
        <Message key={`${guess.key} ${guess.finding.message}`} severity={guess.finding.severity}>
          <p>
            {guess.name && <strong>{guess.name}:</strong>} {guess.finding.message}
          </p>
          <div class="bar remedies">
            <Remedy trouble={guess} fresh={fresh} />
          </div>
        </Message>
      ))}
      {shown.length < guesses.length && (
        <button type="button" onClick={() => setAll(true)}>
          {say("More of this kind ({number})", { number: guesses.length - shown.length })}
        </button>
      )}
    </>
  );
}
