// A drawing on a canvas. However many points there are, only those that can be told apart are drawn.
/** @import {Drawing, Marks, Shading} from "../solver/replies.js" */

/** @typedef {{e: number, n: number, scale: number}} View the middle, and pixels to the metre */
/** @typedef {{name: string, x: number, y: number, colour: string, minor: boolean}} Placed */
/** @typedef {[number, number, number, number]} Box left, top, width and height */

const LONGEST_ARROW = 42;
const MOST_LABELS = 150;
const TRIANGLE = new Path2D("M0-8 7.5 5h-15z");
/** @type {Record<string, {shape: Path2D, colour: string, filled: boolean, apart: number, minor?: boolean}>} */
const SYMBOLS = {
  station: { shape: new Path2D("M7 0A7 7 0 1 1-7 0 7 7 0 1 1 7 0"), colour: "accent", filled: true, apart: 1 },
  candidate: { shape: new Path2D("M7 0A7 7 0 1 1-7 0 7 7 0 1 1 7 0"), colour: "bad", filled: false, apart: 1 },
  control: { shape: TRIANGLE, colour: "ink", filled: true, apart: 8 },
  unused: { shape: TRIANGLE, colour: "muted", filled: false, apart: 14 },
  rejected: { shape: new Path2D("M-6-6 6 6M6-6-6 6"), colour: "bad", filled: false, apart: 6 },
  doubtful: { shape: new Path2D("M0-10 10 0 0 10-10 0z"), colour: "bad", filled: true, apart: 1 },
  suspect: { shape: new Path2D("M-3-3 3 3M3-3-3 3"), colour: "bad", filled: false, apart: 6, minor: true },
  detail: {
    shape: new Path2D("M2.5 0A2.5 2.5 0 1 1-2.5 0 2.5 2.5 0 1 1 2.5 0"),
    colour: "muted",
    filled: true,
    apart: 5,
    minor: true,
  },
};
const SHADES = ["#1a985088", "#66bd6366", "#d9ef8b55", "#fdae6144", "#0000"];

/** @type {(marks: Marks[], width: number, height: number) => View} */
export function fitted(marks, width, height) {
  const [[west, east], [south, north]] = /** @type {[[number, number], [number, number]]} */ (
    /** @type {const} */ (["e", "n"]).map((axis) => {
      let low = Infinity;
      let high = -Infinity;
      for (const group of marks) {
        for (const value of group[axis]) {
          if (value < low) low = value;
          if (value > high) high = value;
        }
      }
      return low <= high ? [low, high] : [0, 0];
    })
  );
  const scale = Math.min(
    Math.max(width - Math.min(160, width / 3), 50) / Math.max(east - west, 5),
    Math.max(height - Math.min(120, height / 6), 50) / Math.max(north - south, 5),
  );
  // A little to the left, clear of the zoom buttons.
  return { e: (west + east) / 2 + 24 / scale, n: (south + north) / 2, scale };
}

/** @param {number} value */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

/** @param {number} metres */
const sized = (metres) =>
  metres < 1 ? `${+(metres * 1000).toPrecision(2)} mm` : metres < 1000 ? `${metres} m` : `${metres / 1000} km`;

/** @type {(first: Box, second: Box) => boolean} */
const overlap = ([x, y, width, height], [left, top, across, down]) =>
  x < left + across && left < x + width && y < top + down && top < y + height;

export class Painter {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {View} view
   */
  constructor(canvas, view) {
    this.view = view;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    this.style = getComputedStyle(canvas);
    const [width, height] = [Math.round(this.width * devicePixelRatio), Math.round(this.height * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.font = `600 13px ${this.style.fontFamily}`;
    this.pen.lineJoin = "round";
  }

  /** @type {(e: number) => number} */
  x = (e) => this.width / 2 + (e - this.view.e) * this.view.scale;
  /** @type {(n: number) => number} */
  y = (n) => this.height / 2 - (n - this.view.n) * this.view.scale;

  /** @type {(name: string, width?: number) => void} */
  use(name, width = 1.5) {
    const colour = this.style.getPropertyValue(`--${name}`);
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: colour, lineWidth: width });
  }

  /** @type {(drawing: Drawing, around?: Marks, shading?: Shading) => void} */
  paint(drawing, around, shading) {
    if (shading) this.shade(shading);
    this.use("muted", 1);
    for (const { e, n, de, dn, faint } of drawing.lines) {
      this.pen.setLineDash(faint ? [5, 5] : []);
      this.pen.stroke(new Path2D(`M${this.x(e)} ${this.y(n)}L${this.x(e + de)} ${this.y(n + dn)}`));
    }
    this.pen.setLineDash([]);
    const others = around ? this.marks(around, new Set(drawing.marks.flatMap((marks) => marks.names))) : [];
    // The first marks matter most, so they are drawn on top and named first.
    const placed = drawing.marks.toReversed().map((marks) => this.marks(marks));
    this.errors(drawing);
    this.labels([...placed.reverse().flat(), ...others]);
    this.use("ink");
    const bar = roundDown(Math.min(120, this.width / 4) / this.view.scale);
    this.pen.stroke(new Path2D(`M12 ${this.height - 16}v6h${bar * this.view.scale}v-6`));
    this.pen.fillText(sized(bar), 17, this.height - 17);
    this.pen.fill(new Path2D("M22 10l7 24-7-6-7 6z"));
    this.pen.fillText("N", 17, 49);
  }

  /**
   * Draws the symbols, and returns those that are few enough to be named.
   * @type {(marks: Marks, except?: Set<string>) => Placed[]}
   */
  marks({ symbol, names, e, n }, except) {
    const { shape, colour, filled, apart, minor } = SYMBOLS[symbol] ?? /** @type {never} */ (SYMBOLS.detail);
    const { pen, width, height } = this;
    const across = Math.ceil(width / apart) + 1;
    const taken = new Uint8Array(across * (Math.ceil(height / apart) + 1));
    const path = new Path2D();
    /** @type {Placed[]} */
    const shown = [];
    for (let row = 0; row < names.length; row++) {
      const x = this.x(e[row] ?? 0);
      const y = this.y(n[row] ?? 0);
      const cell = Math.floor(y / apart) * across + Math.floor(x / apart);
      if (x < 0 || y < 0 || x > width || y > height || taken[cell] || except?.has(names[row] ?? "")) continue;
      taken[cell] = 1;
      shown.push({ name: names[row] ?? "", x, y, colour, minor: Boolean(minor || except) });
    }
    const crowded = shown.length > MOST_LABELS;
    this.use(colour);
    for (const { x, y } of shown) {
      if (crowded) pen.fillRect(x - 1.5, y - 1.5, 3, 3);
      else path.addPath(shape, { e: x, f: y });
    }
    if (filled) pen.fill(path);
    else pen.stroke(path);
    return crowded ? [] : shown;
  }

  /**
   * Each name goes beside its symbol wherever that is free, stations and control first. The rest appear on zooming in.
   * @param {Placed[]} placed
   */
  labels(placed) {
    const { pen, width, height } = this;
    const named = new Set();
    /** @type {Box[]} */
    const taken = placed.map(({ x, y, minor }) => (minor ? [x - 2, y - 2, 4, 4] : [x - 7, y - 7, 14, 14]));
    const large = taken.filter(([, , size]) => size > 4);
    // The north arrow, the buttons and the scale bar.
    for (const boxes of [taken, large]) boxes.push([0, 0, 36, 54], [width - 60, 0, 60, 156], [0, height - 34, 130, 34]);
    for (const { name, x, y, colour, minor } of placed.toSorted((a, b) => Number(a.minor) - Number(b.minor))) {
      pen.font = `${minor ? "500 12px" : "650 13px"} ${this.style.fontFamily}`;
      const size = Math.min(pen.measureText(name).width, 140);
      const gap = minor ? 5 : 10;
      const box = /** @type {Box[]} */ ([
        [x + gap, y - 7, size, 14],
        [x - gap - size, y - 7, size, 14],
        [x - size / 2, y + gap - 1, size, 14],
        [x - size / 2, y - gap - 13, size, 14],
      ]).find(
        (box) => box[0] > 0 && box[0] + size < width && !(minor ? taken : large).some((other) => overlap(box, other)),
      );
      const here = `${name} ${Math.round(x)} ${Math.round(y)}`;
      if (!box || named.has(here)) continue;
      named.add(here);
      for (const boxes of [taken, large]) boxes.push(box);
      this.use("card", 4);
      pen.strokeText(name, box[0], box[1] + 11.5, 140);
      this.use(colour);
      pen.fillText(name, box[0], box[1] + 11.5, 140);
    }
    pen.font = `600 13px ${this.style.fontFamily}`;
  }

  /** @param {Drawing} drawing */
  errors({ arrows, ovals }) {
    const { pen } = this;
    const sizes = [...arrows.map(({ de, dn }) => Math.hypot(de, dn)), ...ovals.map(({ major }) => major)];
    const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
    if (largest < 1e-4) return;
    const grown = LONGEST_ARROW / largest;
    this.use("accent", 2);
    for (const { e, n, major, minor, bearing } of ovals) {
      pen.beginPath();
      pen.ellipse(this.x(e), this.y(n), minor * grown, major * grown, bearing, 0, 2 * Math.PI);
      pen.stroke();
    }
    this.use("bad", 2);
    for (const { e, n, de, dn } of arrows.filter(({ de, dn }) => Math.hypot(de, dn) * grown > 4)) {
      pen.save();
      pen.translate(this.x(e), this.y(n));
      pen.rotate(Math.atan2(de, dn));
      pen.stroke(new Path2D(`M0 0V${-Math.hypot(de, dn) * grown}m-4 6 4-6 4 6`));
      pen.restore();
    }
    const unit = roundDown(largest);
    pen.stroke(new Path2D(`M${this.width - 12} ${this.height - 10}h${-unit * grown}`));
    pen.textAlign = "right";
    pen.fillText(
      `${ovals.length ? "Ellipse, residuals" : "Residuals"}: ${sized(unit)}`,
      this.width - 12,
      this.height - 17,
    );
    pen.textAlign = "left";
  }

  /** @param {Shading} shading */
  shade({ e, n, cell, classes, legend }) {
    classes.forEach((row, up) => {
      row.forEach((shade, right) => {
        const [left, top] = [Math.round(this.x(e + (right - 0.5) * cell)), Math.round(this.y(n + (up + 0.5) * cell))];
        this.pen.fillStyle = SHADES[shade] ?? "";
        this.pen.fillRect(
          left,
          top,
          Math.round(this.x(e + (right + 0.5) * cell)) - left,
          Math.round(this.y(n + (up - 0.5) * cell)) - top,
        );
      });
    });
    this.use("card");
    this.pen.fillRect(6, 58, 104, 18 * legend.length + 8);
    legend.forEach((words, index) => {
      this.pen.fillStyle = SHADES[index] ?? "";
      this.pen.fillRect(12, 64 + 18 * index, 14, 14);
      this.use("ink");
      this.pen.fillText(words, 32, 76 + 18 * index);
    });
  }
}
