// What is drawn over the space-time diagram: the road's features, trajectories, and a measured front.
import { clamp } from "../dom.js";
import { DETECTOR_COLOUR, KINDS, cellsOf } from "./features.js";

const [DARK, LIGHT, TRAIL, FRONT] = ["#11161d", "#ffffff", "#12a5b8", "#19e68c"];

/** The present path, so that it shows on slow and on fast traffic alike. */
function strokeOnAny(pen, colour, width, dashes = [], halo = LIGHT) {
  pen.setLineDash([]);
  Object.assign(pen, { strokeStyle: halo, lineWidth: width + 1.5 });
  pen.stroke();
  pen.setLineDash(dashes);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke();
}

/** A label along the line of a cell, at its older end. One that would cover another is left out. */
function label(pen, heatmap, look, taken, { cell, text, colour }) {
  const { left, top, width, height, timeAcross } = heatmap.area;
  const size = 0.92 * look.font;
  pen.font = `600 ${size}px ${look.family}`;
  const [length, thick] = [pen.measureText(text).width + 0.7 * size, 1.3 * size];
  const [x, y] = heatmap.pixelOf(cell, heatmap.rows);
  const [at, least, room] = timeAcross ? [y, top, height] : [x, left, width];
  const across = clamp(at, least + thick / 2, least + room - thick / 2);
  const beside = taken.filter((other) => Math.abs(other.across - across) < thick);
  const start = Math.max(0, ...beside.map((other) => other.end)) + 3;
  if (start + length > (timeAcross ? width : height)) return;
  taken.push({ across, end: start + length });
  pen.save();
  pen.translate(timeAcross ? x : across, timeAcross ? across : y);
  pen.rotate(timeAcross ? 0 : -Math.PI / 2);
  pen.beginPath();
  pen.roundRect(start, -thick / 2, length, thick, 3);
  pen.fillStyle = colour;
  pen.fill();
  Object.assign(pen, { fillStyle: LIGHT, textAlign: "center", textBaseline: "middle" });
  pen.fillText(text, start + length / 2, 1);
  pen.restore();
}

/** Each feature is marked for as long as it has stood there. */
export function drawMarks(pen, heatmap, scene, time, look) {
  const line = (cell, young, old) => {
    pen.moveTo(...heatmap.pixelOf(cell, young));
    pen.lineTo(...heatmap.pixelOf(cell, old));
  };
  scene.history.forEach(({ since, features }, k) => {
    const until = scene.history[k + 1]?.since ?? time + 1;
    const ages = [time - until, Math.min(time - since, heatmap.rows)];
    for (const feature of features) {
      pen.beginPath();
      for (const cell of cellsOf(feature, scene)) line(cell, ...ages);
      strokeOnAny(pen, feature.kind === "limit" ? "#d92b1f" : DARK, 1.25, feature.kind === "closure" ? [] : [5, 3]);
    }
  });
  const taken = [];
  scene.features
    .filter(({ kind }) => kind === "detector")
    .forEach((detector, k) => {
      const [cell] = cellsOf(detector, scene);
      pen.beginPath();
      line(cell, 0, heatmap.rows);
      pen.setLineDash([3, 3]);
      Object.assign(pen, { strokeStyle: TRAIL, lineWidth: 1.25 });
      pen.stroke();
      label(pen, heatmap, look, taken, { cell, text: `D${k + 1}`, colour: DETECTOR_COLOUR });
    });
  for (const feature of scene.history.at(-1).features) {
    const [start, end] = cellsOf(feature, scene);
    const text = feature.kind === "limit" ? `${feature.kmh} km/h` : KINDS[feature.kind].label;
    label(pen, heatmap, look, taken, { cell: (start + end) / 2, text, colour: DARK });
  }
  pen.setLineDash([]);
}

export function drawTrails(pen, road, scene, time) {
  pen.beginPath();
  road.trails.trace(pen, road, time, scene);
  Object.assign(pen, { strokeStyle: TRAIL, lineWidth: 1 });
  pen.stroke();
}

export function drawFront(pen, heatmap, ends, now) {
  const pixels = ends.map(({ cell, time }) => heatmap.pixelOf(cell + 0.5, now - time));
  pen.beginPath();
  for (const pixel of pixels) pen.lineTo(...pixel);
  for (const [x, y] of pixels) {
    pen.moveTo(x + 2.5, y);
    pen.arc(x, y, 2.5, 0, 2 * Math.PI);
  }
  strokeOnAny(pen, FRONT, 3, [], DARK);
}
