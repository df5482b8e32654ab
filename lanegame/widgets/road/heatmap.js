// The space-time diagram: position to the right, the present at the top, the past sinking down.
import { h } from "../dom.js";
import { NO_VEHICLE } from "./frames.js";
import { prepared } from "./draw.js";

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
    this.stale = true;
  }

  /** The cell, the age in seconds and the speed at a pixel, or null outside the picture. */
  at(x, y) {
    const { left, top, width, height } = this.area ?? {};
    const [cell, age] = [
      Math.floor(((x - left) / width) * this.cells),
      Math.floor(((y - top) / height) * this.rows),
    ];
    if (!(cell >= 0 && cell < this.cells && age >= 0 && age < this.rows)) return null;
    return { cell, age, speed: this.speeds[age * this.cells + cell] };
  }

  /** Draws above the picture how the enlarged stretch fits into it. The rest only if it has changed. */
  draw(canvas, scene, view, look) {
    const { pen, width, height } = prepared(canvas);
    const em = look.font;
    const area = (this.area = {
      left: 4 * em,
      top: 1.3 * em,
      width: width - 9.2 * em,
      height: height - 4.4 * em,
    });
    const xOf = (cell) => area.left + (cell / this.cells) * area.width;
    const state = [width, height, devicePixelRatio, look.card].join();
    pen.fillStyle = look.card;
    if (state !== this.state || this.scene !== scene) {
      pen.fillRect(0, 0, width, height);
      this.drawAxes(pen, scene, look);
      [this.state, this.scene, this.stale] = [state, scene, true];
    }
    if (this.stale) {
      this.bitmap.getContext("2d").putImageData(this.image, 0, 0);
      pen.fillStyle = look.line;
      pen.fillRect(area.left, area.top, area.width, area.height);
      pen.drawImage(this.bitmap, area.left, area.top, area.width, area.height);
      this.stale = false;
    }
    pen.fillStyle = look.card;
    pen.fillRect(0, 0, width, area.top - 0.5 * em);
    pen.fillRect(area.left, 0, area.width, area.top);
    const from = ((view.from % this.cells) + this.cells) % this.cells;
    const to = Math.min(from + view.cells, this.cells);
    pen.beginPath();
    [
      [0, 0],
      [width, 0],
      [xOf(to), area.top - 0.5 * em],
      [xOf(from), area.top - 0.5 * em],
    ].forEach(([x, y]) => pen.lineTo(x, y));
    pen.fillStyle = look.line;
    pen.fill();
    pen.fillStyle = look.ink;
    for (const [a, b] of [
      [from, to],
      [0, from + view.cells - to],
    ]) {
      pen.fillRect(xOf(a), area.top - 0.5 * em, xOf(b) - xOf(a), 0.3 * em);
    }
  }

  drawAxes(pen, scene, look) {
    const { left, top, width, height } = this.area;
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
    for (const tick of ticksUpTo(km, width / (3.5 * em)))
      text(tick, left + (tick / km) * width, bottom + 0.9 * em, "center");
    for (const tick of ticksUpTo(this.rows, height / (2.5 * em)))
      text(tick, left - 0.4 * em, top + (tick / this.rows) * height + (tick ? 0 : 0.2 * em), "right");
    for (const tick of ticksUpTo(scene.top_kmh, height / (2.5 * em)))
      text(tick, bar + 1.1 * em, bottom - (tick / scene.top_kmh) * (height - 0.2 * em), "left");
    text("Position (km), driving →", left + width / 2, bottom + 2.3 * em, "center");
    text("Seconds ago", 0.6 * em, top + height / 2, "center", true);
    text("Speed (km/h)", bar + 3.9 * em, top + height / 2, "center", true);
    pen.fillStyle = speedGradient(pen, scene.colours, [0, bottom, 0, top]);
    pen.fillRect(bar, top, 0.8 * em, height);
  }
}
