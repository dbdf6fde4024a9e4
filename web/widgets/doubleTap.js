// A double tap acts once: its second tap reaches neither the same button nor whatever has taken that button's place.

// Milliseconds from lifting a finger to putting it down again. Phones allow 300 to 350, and a glove is slower.
const PAUSE = 400;
// Pixels. A finger comes down again within REACH, and within JITTER it cannot have meant the button next door.
const REACH = 48;
const JITTER = 12;

/** Spread on a key that is meant to be pressed several times in quick succession, or on a group of such keys. */
export const REPEATS = { "data-repeats": true };

/** @typedef {{target: Element, box: DOMRect, repeats: boolean, x: number, y: number, lifted: number}} Tap */

/** @type {(event: PointerEvent, target: Element) => Tap} */
function tapOf(event, target) {
  const control = target.closest("button, a, label") ?? target;
  return {
    target,
    box: control.getBoundingClientRect(),
    repeats: Boolean(target.closest("[data-repeats]")),
    x: event.clientX,
    y: event.clientY,
    lifted: -Infinity,
  };
}

/** @type {(first: Tap, second: Tap) => boolean} */
function isSamePlace(first, { x, y }) {
  const { left, right, top, bottom } = first.box;
  const onSameControl = left <= x && x <= right && top <= y && y <= bottom;
  return Math.hypot(x - first.x, y - first.y) < (onSameControl ? REACH : JITTER);
}

/** It listens before everything else in the page, so no button needs a guard of its own. */
export function ignoreSecondTaps() {
  /** @type {Tap | undefined} */
  let previous;
  /** @type {Tap | undefined} */
  let current;
  let byMouse = false;
  let followsClosely = false;

  /** @param {PointerEvent} event */
  function press(event) {
    if (!event.isPrimary || !(event.target instanceof Element)) return;
    previous = current;
    current = tapOf(event, event.target);
    byMouse = event.pointerType === "mouse";
    followsClosely = Boolean(previous && event.timeStamp - previous.lifted < PAUSE && isSamePlace(previous, current));
  }

  /** @param {PointerEvent} event */
  function lift(event) {
    if (event.isPrimary && current) current.lifted = event.timeStamp;
  }

  /** @param {MouseEvent} event */
  function isSecond({ detail: clicks }) {
    // A key or a script gives no count of clicks.
    if (!clicks || (previous?.repeats && current?.repeats)) return false;
    // The system counts a mouse's clicks at the speed that its user has set. Not every browser counts taps.
    return byMouse ? clicks > 1 : followsClosely;
  }

  /** @param {MouseEvent} event */
  function ignore(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /** On the same element it goes through, since a double click selects a word. @param {MouseEvent} event */
  function guardFocus(event) {
    if (isSecond(event) && current?.target !== previous?.target) ignore(event);
  }

  /** @param {MouseEvent} event */
  function guardClick(event) {
    if (isSecond(event)) ignore(event);
    // A screen reader's click comes with no press of its own.
    followsClosely = false;
  }

  addEventListener("pointerdown", press, true);
  addEventListener("pointerup", lift, true);
  addEventListener("mousedown", guardFocus, true);
  addEventListener("click", guardClick, true);
}
