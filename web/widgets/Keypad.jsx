// The keys that tablets' number pads lack.
import { useEffect, useState } from "preact/hooks";

/** @type {(input: HTMLInputElement, text: string, start?: number, end?: number) => void} */
function type(input, text, start = input.selectionStart ?? 0, end = input.selectionEnd ?? 0) {
  input.dispatchEvent(new InputEvent("beforeinput"));
  input.setRangeText(text, start, end, text === "-" || !text ? "preserve" : "end");
  if (input.value === "-") input.setSelectionRange(1, 1);
  input.dispatchEvent(new InputEvent("input", { bubbles: true }));
}

/** @param {HTMLInputElement} input */
function next(input) {
  if (!input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", cancelable: true }))) return;
  const fields = [...document.querySelectorAll("main input[type=text]")];
  /** @type {HTMLElement | undefined} */ (fields[fields.indexOf(input) + 1])?.focus();
}

/** @param {HTMLInputElement} input */
function minus(input) {
  if (input.selectionStart === 0 && input.selectionEnd === input.value.length) type(input, "-");
  else if (input.value.startsWith("-")) type(input, "", 0, 1);
  else type(input, "-", 0, 0);
}

/** @param {HTMLInputElement} input */
function angleMark(input) {
  const before = input.value.slice(0, input.selectionStart ?? 0);
  type(input, before.includes("'") ? '"' : before.includes("°") ? "'" : "°");
}

/** @type {[string, string, (input: HTMLInputElement) => void][]} */
const KEYS = [
  ["−", "Minus", minus],
  ["° ′ ″", "Degree, minute or second mark", angleMark],
  [".", "Decimal point", (input) => type(input, ".")],
  ["Next", "Next cell", next],
];

export function Keypad() {
  const [input, setInput] = useState(/** @type {HTMLInputElement | null} */ (null));
  const [covered, setCovered] = useState(0);
  useEffect(() => {
    const follow = () => {
      const active = document.activeElement;
      setInput(
        active instanceof HTMLInputElement && active.matches("main [inputmode], main [data-cell]") ? active : null,
      );
    };
    // An iPad's keyboard covers the page instead of shrinking it.
    const measure = () =>
      setCovered(Math.max(0, innerHeight - (visualViewport?.height ?? innerHeight) - (visualViewport?.offsetTop ?? 0)));
    document.addEventListener("focusin", follow);
    document.addEventListener("focusout", () => setTimeout(follow, 150));
    for (const name of ["resize", "scroll"]) visualViewport?.addEventListener(name, measure);
  }, []);
  if (!input?.isConnected) return null;
  return (
    <div class="keypad" style={{ bottom: `max(${covered}px, var(--tabs))` }}>
      {KEYS.map(([sign, label, press]) => (
        <button
          key={label}
          type="button"
          tabIndex={-1}
          aria-label={label}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => press(input)}
        >
          {sign}
        </button>
      ))}
    </div>
  );
}
