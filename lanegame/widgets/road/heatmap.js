// The space-time diagram. Either position runs to the right, and the past sinks down from the top;
// or, as in textbooks, time runs to the right and position upwards.
import { clamp, h } from "../dom.js";
import { NO_VEHICLE } from "./frames.js";
import { prepared } from "./draw.js";

const EMPTY_ROAD = "#e3e7ec"; // on a dark page too, since dark means slow

function speedPalette({ colours, top_kmh }) {
  const pen = h("canvas", { width: 256, height: 1 }).getContext("2d", { willReadFrequently: true });
  pen.fillStyle = speedGradient(pen, colours, [0, 0, top_kmh, 0]);
  pen.fillRect(0, 0, NO_VEHICLE, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}

function speedGradient(pen, colours, line) {
  const gradient = pen.createLinearGradient(...line);
  for (const [at, colour] of colours) gradient.addColorStop(at, colour);
  return gradient;
}

function ticksUpTo(end, most) {
  const power = 10 ** Math.floor(Math.log10(end / most));
  const step = [1, 2, 5, 10].map((k) => k * power).find((size) => end / size <= most);
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, k) =>
    Number((k * step).toPrecision(6)),
  );
}

/** A fixed block of memory, whatever the length of the run. */
export class Heatmap {
  constructor(scene, past) {
    this.cells = scene.cells;
    this.rows = scene.memory_s;
    this.speeds = new Uint8Array(this.cells * this.rows).fill(NO_VEHICLE);
    this.image = new ImageData(this.cells, this.rows);
    this.bitmap = h("canvas", { width: this.cells, height: this.rows });
    this.drawn = new WeakMap(); // by canvas: what it shows
    this.version = 0;
    const rows = past.length / this.cells;
    for (let row = Math.max(rows - this.rows, 0); row < rows; row++) {
      this.speeds.set(past.subarray(row * this.cells, (row + 1) * this.cells), (rows - 1 - row) * this.cells);
    }
    this.recolour(scene);
  }

  recolour(scene) {
    this.palette = speedPalette(scene);
    this.paint(this.speeds.length);
  }

  add(row) {
    this.speeds.copyWithin(this.cells, 0).set(row);
    this.image.data.copyWithin(4 * this.cells, 0);
    this.paint(this.cells);
  }

  paint(count) {
    const pixels = new Uint32Array(this.image.data.buffer);
    for (let k = 0; k < count; k++) pixels[k] = this.palette[this.speeds[k]];
    this.version++;
  }

  /** The pixel of a place in cells and an age in seconds, as last drawn. */
  pixelOf(cell, age) {
    const { left, top, width, height, timeAcross } = this.area;
    const [far, old] = [cell / this.cells, age / this.rows];
    return timeAcross
      ? [left + (1 - old) * width, top + (1 - far) * height]
      : [left + far * width, top + old * height];
  }

  /** The reverse, for the nearest point of the picture, with its speed. */
  at(x, y) {
    const { left, top, width, height, timeAcross } = this.area;
    const [across, down] = [(x - left) / width, (y - top) / height];
    const [far, old] = timeAcross ? [1 - down, 1 - across] : [across, down];
    const cell = clamp(Math.floor(far * this.cells), 0, this.cells - 1);
    const age = clamp(Math.floor(old * this.rows), 0, this.rows - 1);
    const inside = far >= 0 && far < 1 && old >= 0 && old < 1;
    return { cell, age, inside, speed: this.speeds[age * this.cells + cell] };
  }

  /** Draws only what has changed. `view.overlay` paints over the speeds, anew if one of `view.inputs` is new. */
  draw(canvas, scene, { timeAcross = false, overlay, inputs = [] }, look) {
    const { pen, width, height } = prepared(canvas);
    const em = look.font;
    const [left, top] = [4 * em, 0.5 * em].map(Math.round);
    const size = { width: Math.round(width - 9.2 * em), height: Math.round(height - 3.6 * em) };
    const area = (this.area = { left, top, ...size, timeAcross });
    const frame = [width, height, devicePixelRatio, look.card, scene, timeAcross];
    const [state, before] = [[...frame, this.version, ...inputs], this.drawn.get(canvas) ?? []];
    const news = state.findIndex((value, k) => value !== before[k]);
    if (news < 0) return;
    this.drawn.set(canvas, state);
    if (news < frame.length) {
      pen.fillStyle = look.card;
      pen.fillRect(0, 0, width, height);
      this.drawAxes(pen, scene, look);
    }
    this.bitmap.getContext("2d").putImageData(this.image, 0, 0);
    pen.save();
    pen.beginPath();
    pen.rect(left, top, area.width, area.height);
    pen.fillStyle = EMPTY_ROAD;
    pen.fill();
    pen.clip();
    pen.save();
    if (timeAcross) pen.transform(0, -area.height, -area.width, 0, ...this.pixelOf(0, 0));
    else pen.transform(area.width, 0, 0, area.height, left, top);
    pen.drawImage(this.bitmap, 0, 0, 1, 1);
    pen.restore();
    overlay?.(pen);
    pen.restore();
  }

  drawAxes(pen, scene, look) {
    const { left, top, width, height, timeAcross } = this.area;
    const [em, bottom, bar] = [look.font, top + height, left + width + 0.6 * look.font];
    const text = (words, x, y, align, turned = false) => {
      pen.save();
      pen.translate(x, y);
      pen.rotate(turned ? -Math.PI / 2 : 0);
      Object.assign(pen, {
        font: `${em}px ${look.family}`,
        fillStyle: look.ink,
        textAlign: align,
        textBaseline: "middle",
      });
      pen.fillText(words, 0, 0);
      pen.restore();
    };
    const km = (this.cells * scene.cell_m) / 1000;
    const position = ["Position (km), driving →", km, (tick) => this.pixelOf((tick / km) * this.cells, 0)];
    const time = ["Seconds ago", this.rows, (tick) => this.pixelOf(0, tick)];
    const [[xTitle, xEnd, onX], [yTitle, yEnd, onY]] = timeAcross ? [time, position] : [position, time];
    for (const tick of ticksUpTo(xEnd, width / (3.5 * em))) text(tick, onX(tick)[0], bottom + 0.9 * em, "center");
    for (const tick of ticksUpTo(yEnd, height / (2.5 * em))) text(tick, left - 0.4 * em, onY(tick)[1] + 1, "right");
    for (const tick of ticksUpTo(scene.top_kmh, height / (2.5 * em)))
      text(tick, bar + 1.1 * em, bottom - (tick / scene.top_kmh) * (height - 0.2 * em), "left");
    text(xTitle, left + width / 2, bottom + 2.3 * em, "center");
    text(yTitle, 0.6 * em, top + height / 2, "center", true);
    text("Speed (km/h)", bar + 3.9 * em, top + height / 2, "center", true);
    pen.fillStyle = speedGradient(pen, scene.colours, [0, bottom, 0, top]);
    pen.fillRect(bar, top, 0.8 * em, height);
  }
}
