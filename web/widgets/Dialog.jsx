import { useLayoutEffect, useRef } from "preact/hooks";

/** @param {{title: string, onClose: () => void, wide?: boolean, children: import("preact").ComponentChildren}} props */
export function Dialog({ title, onClose, wide, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => void setTimeout(() => opener instanceof HTMLButtonElement && opener.focus());
  }, []);
  return (
    <dialog ref={dialog} class={wide ? "wide" : undefined} aria-label={title} onClose={onClose}>
      <div class="bar">
        <h2 class="grow">{title}</h2>
        <button type="button" class="icon" aria-label="Close" onClick={onClose}>
          ✕
        </button>
      </div>
      <div class="stack">{children}</div>
    </dialog>
  );
}
