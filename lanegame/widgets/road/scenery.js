// Roadworks, signs, ramps and detectors on the enlarged stretch.
import { ASPHALT, PAINT } from "./draw.js";
import { DETECTOR_COLOUR, cellOf, cellsOf, detectorNumber } from "./features.js";

const [CONE, RED, WHITE, BLACK] = ["#ff8a2b", "#d92b1f", "#ffffff", "#11161d"];
const [GRASS, DUG_UP] = ["#3d5a45", "#5b4a3a"];
const REPEAT_CELLS = 14; // so that one sign is always in view
const NOTICE_CELLS = 7; // how far ahead late roadworks are announced

function polygon(pen, colour, ...corners) {
  pen.beginPath();
  for (const corner of corners) pen.lineTo(...corner);
  pen.closePath();
  pen.fillStyle = colour;
  pen.fill();
}

function disc(pen, colour, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

function words(pen, text, x, y, size, colour, most) {
  Object.assign(pen, { font: `700 ${size}px Arial, sans-serif`, textAlign: "center", textBaseline: "middle" });
  pen.fillStyle = colour;
  pen.fillText(text, x, y + 0.06 * size, most);
}

function cone(pen, x, y, size) {
  const slice = (colour, top, bottom) => {
    const [narrow, wide] = [top, bottom].map((depth) => (0.07 + 0.27 * depth) * size);
    const [high, low] = [top, bottom].map((depth) => y + (depth - 0.55) * size);
    polygon(pen, colour, [x - narrow, high], [x + narrow, high], [x + wide, low], [x - wide, low]);
  };
  slice(CONE, 0, 1);
  slice(WHITE, 0.36, 0.62);
  pen.fillStyle = CONE;
  pen.fillRect(x - 0.46 * size, y + 0.38 * size, 0.92 * size, 0.14 * size);
}

function limitSign(pen, x, y, radius, kmh) {
  disc(pen, RED, x, y, radius);
  disc(pen, WHITE, x, y, 0.76 * radius);
  words(pen, kmh, x, y, radius, BLACK, 1.35 * radius);
}

function endSign(pen, x, y, radius) {
  disc(pen, WHITE, x, y, radius);
  const [a, b] = [0.78 * radius, 0.58 * radius];
  polygon(pen, BLACK, [x + b, y - a], [x + a, y - b], [x - b, y + a], [x - a, y + b]);
}

function worksSign(pen, x, y, radius) {
  const triangle = (colour, r) => polygon(pen, colour, [x, y - 1.2 * r], [x + 1.15 * r, y + 0.7 * r], [x - 1.15 * r, y + 0.7 * r]);
  triangle(RED, radius);
  triangle(WHITE, 0.66 * radius);
  words(pen, "!", x, y, 0.95 * radius, BLACK);
}

/** A road marking that points ahead and to one `side`: -1 is up. */
function mergeArrow(pen, x, y, size, side) {
  const corners = [[-1, -0.32], [0.1, -0.32], [0.5, 0], [0.66, -0.2], [0.95, 0.48], [0.2, 0.36], [0.36, 0.17], [0.02, -0.12], [-1, -0.12]];
  polygon(pen, PAINT, ...corners.map(([dx, dy]) => [x + dx * size, y + side * dy * size]));
}

/** Draws on the surface that drawStretch offers. `closed` has each lane's closed stretches, in cells. */
export function drawScenery(surface, scene, view, features, closed) {
  const laps = scene.ring ? [-scene.cells, 0, scene.cells] : [0];
  const painters = laps.map((lap) => new Painter(surface, scene, view.from + lap, view.cells));
  const each = (kind, paint) =>
    features.filter((feature) => feature.kind === kind).forEach((f) => painters.forEach((p) => paint(p, f)));
  if (scene.ramps.length) {
    surface.pen.fillStyle = GRASS;
    surface.pen.fillRect(0, surface.yOf(-0.5) + 3, surface.width, surface.height);
  }
  each("ramp", (painter, ramp) => painter.ramp(ramp));
  each("closure", (painter, closure) => painter.warning(closure));
  closed.forEach((stretches, lane) => stretches.forEach((cells) => painters.forEach((p) => p.works(lane, cells))));
  each("limit", (painter, limit) => painter.limit(limit));
  each("detector", (painter, detector) => painter.detector(detector, detectorNumber(detector, features)));
  return painters.flatMap((painter) => painter.signs);
}

class Painter {
  constructor(surface, scene, from, cells) {
    Object.assign(this, surface, { scene, signs: [], first: from - 3, last: from + cells + 3 });
    this.xOf = (cell) => (cell - from) * surface.scale;
    this.signRadius = 0.6 * surface.verge;
  }

  /** The cells from `start` to `end`, in steps, that are in view. */
  *inView(start, end, step) {
    const skipped = Math.max(Math.ceil((this.first - start) / step), 0);
    for (let cell = start + skipped * step; cell < Math.min(end, this.last); cell += step) yield cell;
  }

  /** The pixel of a sign on the upper or the lower verge. */
  post(cell, upper) {
    this.signs.push([this.xOf(cell), upper ? 1.2 * this.signRadius : this.height - 0.8 * this.signRadius]);
    return this.signs.at(-1);
  }

  band(colour, start, end, top, height) {
    const [left, right] = [Math.max(start, this.first), Math.min(end, this.last)].map(this.xOf);
    this.pen.fillStyle = colour;
    if (right > left) this.pen.fillRect(left, top, right - left, height);
  }

  ramp(ramp) {
    const { pen, xOf, yOf, height } = this;
    const [start, end] = cellsOf(ramp, this.scene);
    const [inner, outer] = [yOf(-0.5), yOf(-1.5)];
    const drop = height - inner + 2;
    const outline = [
      [xOf(start - 5), inner + drop],
      [xOf(start), inner],
      [xOf(end + 2.5), inner],
      [xOf(end), outer],
      [xOf(start + 0.3), outer],
      [xOf(start - 4.7), outer + drop],
    ];
    polygon(pen, ASPHALT, ...outline);
    Object.assign(pen, { strokeStyle: PAINT, lineWidth: 1.5 });
    pen.stroke();
    this.band(ASPHALT, start, end + 1, inner - 1.5, 3);
    for (const cell of this.inView(start, end + 1, 1)) this.band("#ffffff99", cell + 0.25, cell + 0.75, inner - 1.25, 2.5);
    for (const cell of this.inView(start + 3, end, 6)) mergeArrow(pen, xOf(cell), yOf(-1), 0.55 * this.laneHeight, -1);
  }

  warning(closure) {
    const { pen, xOf, yOf, scene } = this;
    const { lane } = closure;
    const [start] = cellsOf(closure, scene);
    const from = start - cellOf(closure.warning_km, scene);
    const notice = Math.min(from, start - NOTICE_CELLS);
    const side = lane < scene.lanes - 1 ? -1 : 1;
    for (const edge of [lane - 0.5, lane + 0.5].filter((edge) => edge > 0 && edge < scene.lanes - 1))
      this.band("#ffffffcc", from, start, yOf(edge) + Math.sign(edge - lane) * -3 - 0.75, 1.5);
    for (const cell of this.inView(notice + ((start - notice - 2) % 5), start, 5))
      mergeArrow(pen, xOf(cell), yOf(lane), 0.55 * this.laneHeight, side);
    for (const cell of this.inView(notice, start - 3, REPEAT_CELLS))
      worksSign(pen, ...this.post(cell, side > 0), this.signRadius);
  }

  works(lane, [start, end]) {
    const { pen, xOf, yOf, laneHeight, scene } = this;
    const [top, size] = [yOf(lane + 0.5), Math.min(0.5 * laneHeight, 0.7 * this.scale)];
    const taper = Math.min(2.5, (end - start) / 2);
    const side = lane < scene.lanes - 1 ? 1 : -1; // where the traffic passes
    const [near, far] = [yOf(lane + 0.5 * side), yOf(lane - 0.5 * side)];
    polygon(pen, DUG_UP, [xOf(start), far], [xOf(start + taper), near], [xOf(end), near], [xOf(end), far]);
    for (const cell of this.inView(start + taper + 1.5, end - 1, 5)) {
      const y = top + (0.42 + 0.2 * side) * laneHeight;
      for (let k = 0; k < 5; k++) this.band(k % 2 ? WHITE : RED, cell + 0.3 * k, cell + 0.3 * (k + 1), y, 0.18 * laneHeight);
    }
    for (const cell of this.inView(start + 0.4, end, 0.8)) {
      const across = Math.min((cell - start - 0.4) / taper, 1) - 0.5;
      cone(pen, xOf(cell), yOf(lane + 0.56 * across * side), size);
    }
  }

  limit(limit) {
    const { pen, signRadius, verge } = this;
    const [start, end] = cellsOf(limit, this.scene);
    this.band(RED, start, end, verge - 2, 2.5);
    for (const cell of this.inView(start, Math.max(end - 2, start + 1), REPEAT_CELLS))
      limitSign(pen, ...this.post(cell, true), signRadius, limit.kmh);
    for (const cell of this.inView(end, end + 1, 1)) endSign(pen, ...this.post(cell, true), 0.8 * signRadius);
  }

  /** Its loops lie in the cell before its place. */
  detector(detector, number) {
    const { pen, xOf, yOf, laneHeight, verge, scale } = this;
    const cell = cellOf(detector.from_km, this.scene) - 1;
    if (cell < this.first || cell > this.last) return;
    Object.assign(pen, { strokeStyle: "#5fd0e0", lineWidth: 1.5 });
    for (let lane = 0; lane < this.scene.lanes; lane++)
      pen.strokeRect(xOf(cell), yOf(lane + 0.36), scale, 0.72 * laneHeight);
    const [x, y] = this.post(cell + 0.5, false);
    pen.beginPath();
    pen.roundRect(x - 0.8 * verge, y - 0.42 * verge, 1.6 * verge, 0.84 * verge, 3);
    pen.fillStyle = DETECTOR_COLOUR;
    pen.fill();
    words(pen, `D${number}`, x, y, 0.66 * verge, WHITE);
  }
}
