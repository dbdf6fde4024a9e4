/** @import {ComponentChildren} from "preact" */

import { X } from "lucide-preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../language/say.js";
import { docked } from "../state/device.js";
import { closeOnBack } from "../state/route.js";
import { IconButton } from "./fields.jsx";
import { FormKeypad } from "./Keypad.jsx";

/**
 * What stands one tap away. Its body scrolls, and its `foot` stays in view. A `full` one holds a table that fills it.
 * @param {{title: string, onClose: () => void, wide?: boolean, full?: boolean, foot?: ComponentChildren,
 *   children: ComponentChildren}} props
 */
export function Sheet({ title, onClose, wide, full, foot, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const close = useRef(onClose);
  close.current = onClose;
  useLayoutEffect(() => closeOnBack(() => close.current()), []);
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    // With a keyboard, a sheet that begins with a field is typed into at once. Elsewhere a space must not close it.
    const first = dialog.current?.querySelector(".body :is(input, select, button, a)");
    const start = !docked.value && first?.matches("[type=text]") ? first : dialog.current?.querySelector(".body");
    if (start instanceof HTMLElement) start.focus({ preventScroll: true });
    const back = () =>
      opener instanceof HTMLButtonElement && document.activeElement === document.body && opener.focus();
    return () => void setTimeout(back);
  }, []);
  return (
    <dialog
      ref={dialog}
      class={`${wide ? "wide" : ""} ${full ? "full" : ""}`}
      aria-label={title}
      onClose={onClose}
      onMouseDown={(event) => event.target === dialog.current && onClose()}
    >
      <div class="bar unbroken title">
        <h2 class="grow">{title}</h2>
        <IconButton quiet label={say("Close")} icon={X} onClick={onClose} />
      </div>
      <div class="stack body" tabIndex={full ? -1 : 0}>
        {children}
      </div>
      {foot && <div class="bar foot">{foot}</div>}
      <FormKeypad inSheet />
    </dialog>
  );
}
