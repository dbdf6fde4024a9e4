/** @import {ComponentChildren} from "preact" */
import { useEffect, useState } from "preact/hooks";
import { say } from "../language/say.js";
import { Sheet } from "../widgets/Sheet.jsx";

// The second tap of a double tap may land on the button, so that waits for longer than a double tap takes.
const DOUBLE_TAP = 600;

/**
 * Asks before something that cannot be undone.
 * @param {{title: string, action: string, onConfirm: () => void, onClose: () => void, children: ComponentChildren}} props
 */
export function ConfirmSheet({ title, action, onConfirm, onClose, children }) {
  const [ready, setReady] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setReady(true), DOUBLE_TAP);
    return () => clearTimeout(timer);
  }, []);
  function confirm() {
    onClose();
    onConfirm();
  }
  const foot = (
    <>
      <button type="button" class="danger" disabled={!ready} onClick={confirm}>
        {action}
      </button>
      <button type="button" onClick={onClose}>
        {say("Cancel")}
      </button>
    </>
  );
  return (
    <Sheet title={title} foot={foot} onClose={onClose}>
      {children}
    </Sheet>
  );
}
