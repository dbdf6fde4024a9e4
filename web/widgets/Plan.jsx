/**
 * @import {Drawing, Marks, Shading} from "../solver/replies.js"
 * @import {View} from "./paint.js"
 */
import { useEffect, useRef } from "preact/hooks";
import { theme } from "../state/device.js";
import { fitted, Painter } from "./paint.js";

/** @type {Drawing} */
const EMPTY = { type: "drawing", marks: [], lines: [], arrows: [], ovals: [] };
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };

/**
 * It fits itself to the drawing until the user pans or zooms. `around` is drawn too, but not fitted to.
 * @param {{drawing?: Drawing | null, around?: Marks, shading?: Shading}} props
 */
export function Plan({ drawing, around, shading }) {
  const canvas = useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const state = useRef({
    view: /** @type {View} */ ({ e: 0, n: 0, scale: 1 }),
    moved: false,
    frame: 0,
    paint: () => {},
    pointers: /** @type {Map<number, {x: number, y: number}>} */ (new Map()),
  }).current;

  state.paint = () => {
    const element = canvas.current;
    if (!element) return;
    if (!state.moved) {
      const view = fitted(drawing?.marks ?? (around ? [around] : []), element.clientWidth, element.clientHeight);
      state.view = shading ? { ...view, scale: view.scale / 1.6 } : view;
    }
    new Painter(element, state.view).paint(drawing ?? EMPTY, around, shading);
  };
  function repaint() {
    cancelAnimationFrame(state.frame);
    state.frame = requestAnimationFrame(() => state.paint());
  }
  useEffect(repaint, [drawing, around, shading, theme.value]);
  useEffect(() => {
    const observer = new ResizeObserver(() => state.paint());
    if (canvas.current) observer.observe(canvas.current);
    return () => observer.disconnect();
  }, [state]);

  /** Pans by pixels, and zooms about a place on the screen. @type {(dx: number, dy: number, factor?: number, at?: {x: number, y: number}) => void} */
  function move(dx, dy, factor = 1, at) {
    const { e, n, scale } = state.view;
    const box = canvas.current?.getBoundingClientRect();
    const [x, y] = at && box ? [at.x - box.left - box.width / 2, at.y - box.top - box.height / 2] : [0, 0];
    const next = Math.min(Math.max(scale * factor, 1e-5), 1e4);
    state.view = { e: e + (x - dx) / scale - x / next, n: n - (y - dy) / scale + y / next, scale: next };
    state.moved = true;
    repaint();
  }

  /** @param {PointerEvent} event */
  function drag(event) {
    const [last, now] = [state.pointers.get(event.pointerId), { x: event.clientX, y: event.clientY }];
    if (!last) return;
    const other = [...state.pointers.values()].find((place) => place !== last);
    state.pointers.set(event.pointerId, now);
    if (!other) return move(now.x - last.x, now.y - last.y);
    const factor = Math.hypot(now.x - other.x, now.y - other.y) / (Math.hypot(last.x - other.x, last.y - other.y) || 1);
    move((now.x - last.x) / 2, (now.y - last.y) / 2, factor, { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 });
  }

  /** @param {PointerEvent} event */
  const release = (event) => state.pointers.delete(event.pointerId);
  return (
    <div class="plan">
      <canvas
        ref={canvas}
        tabIndex={0}
        aria-label="Plan. Drag or use the arrow keys to pan."
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          state.pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
        }}
        onPointerMove={drag}
        onPointerUp={release}
        onPointerCancel={release}
        onWheel={(event) => {
          event.preventDefault();
          move(0, 0, Math.exp(-event.deltaY / 400), { x: event.clientX, y: event.clientY });
        }}
        onKeyDown={(event) => {
          const step = ARROWS[event.key];
          if (!step) return;
          event.preventDefault();
          move(...step);
        }}
      />
      <div class="tools">
        <button type="button" class="icon" aria-label="Zoom in" onClick={() => move(0, 0, 1.6)}>
          +
        </button>
        <button type="button" class="icon" aria-label="Zoom out" onClick={() => move(0, 0, 1 / 1.6)}>
          −
        </button>
        <button
          type="button"
          class="icon"
          aria-label="Fit the plan"
          onClick={() => {
            state.moved = false;
            repaint();
          }}
        >
          Fit
        </button>
      </div>
    </div>
  );
}
