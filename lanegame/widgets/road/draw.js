// Drawing a stretch of road.
import { clamp } from "../dom.js";

const ASPHALT = "#39424e";
const GOLD = "#ffd24a";

/** Size a canvas to its box, and return its context in CSS pixels. */
export function prepared(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  if (canvas.width !== Math.round(width * ratio)) canvas.width = Math.round(width * ratio);
  if (canvas.height !== Math.round(height * ratio)) canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  return { pen, width, height };
}

/** A car centred on (x, y), heading right. Its mark tells the class without the help of colour. */
export function drawCar(pen, x, y, length, { colour, mark }) {
  const width = length * 0.56;
  const r = width * 0.34;
  pen.beginPath();
  pen.roundRect(x - length / 2, y - width / 2, length, width, [
    width / 5,
    width / 2.2,
    width / 2.2,
    width / 5,
  ]);
  pen.fillStyle = mark === "hollow" ? ASPHALT : colour;
  pen.fill();
  pen.strokeStyle = mark === "hollow" ? "#d5dbe2" : "#ffffff66";
  pen.lineWidth = mark === "hollow" ? 2 : 1;
  pen.stroke();
  pen.beginPath();
  if (mark === "diamond")
    [
      [-r, 0],
      [0, -r],
      [r, 0],
      [0, r],
    ].forEach(([dx, dy]) => pen.lineTo(x + dx * 1.2, y + dy * 1.2));
  if (mark === "dot") pen.arc(x, y, r * 0.8, 0, 2 * Math.PI);
  if (mark === "bar") pen.rect(x - r / 2, y - width / 2, r, width);
  pen.fillStyle = "#fff";
  pen.fill();
}

/** Where a vehicle is, in cells and lanes, at `progress` from 0 to 1 through the step that moved it. */
export function placeOf(vehicle, before, progress) {
  const lane = before?.get(vehicle.id)?.lane ?? vehicle.lane;
  const eased = progress * progress * (3 - 2 * progress);
  return {
    cell: vehicle.cell + 0.5 - vehicle.speed * (1 - progress),
    lane: lane + (vehicle.lane - lane) * eased,
  };
}

/** The stretch of `view.cells` cells from `view.from`. Returns the cars drawn, with their pixels. */
export function drawStretch(canvas, scene, step, view, look) {
  const { pen, width, height } = prepared(canvas);
  const scale = width / view.cells;
  const verge = look.font * 1.5;
  const laneHeight = (height - 2 * verge) / scene.lanes;
  const length = Math.min(scale * 0.86, laneHeight * 1.3);
  const along = (cell) =>
    scene.ring
      ? ((((cell - view.from + 1) % scene.cells) + scene.cells) % scene.cells) - 1
      : cell - view.from;

  pen.fillStyle = ASPHALT;
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = "#ffffff55";
  for (const y of [verge, height - verge]) pen.fillRect(0, y - 0.5, width, 1);
  for (
    let cell = 2 * Math.floor(view.from / 2);
    scene.lanes > 1 && cell < view.from + view.cells;
    cell += 2
  ) {
    pen.fillRect((cell - view.from) * scale, height / 2 - 0.75, scale, 1.5);
  }

  const cars = new Map();
  for (const vehicle of step.vehicles.values()) {
    const { cell, lane } = placeOf(vehicle, step.before, view.progress);
    const [x, y] = [along(cell) * scale, verge + (lane + 0.5) * laneHeight];
    if (x < -scale || x > width + scale) continue;
    cars.set(vehicle.id, { id: vehicle.id, x, y, lane: vehicle.lane });
    drawCar(pen, x, y, length, scene.groups[vehicle.group]);
    if (vehicle.id !== view.followed && !vehicle.held) continue;
    pen.beginPath();
    pen.arc(x, y, length * 0.8, 0, 2 * Math.PI);
    pen.strokeStyle = vehicle.held ? "#ff6b6b" : "#fff";
    pen.lineWidth = 2;
    pen.stroke();
  }

  pen.font = `600 ${look.font}px ${look.family}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  const labels = [];
  for (const { payer, payee, usd, age } of step.flashes) {
    const [from, to] = [cars.get(payer), cars.get(payee)];
    if (!from || (payee !== null && !to)) continue;
    const labelY = from.lane ? height - verge / 2 : verge / 2;
    const end = to ?? { x: from.x, y: labelY };
    const flown = Math.min(1, age * 1.5);
    pen.globalAlpha = Math.min(1, 3 * (1 - age));
    pen.fillStyle = GOLD;
    pen.beginPath();
    pen.arc(
      from.x + (end.x - from.x) * flown,
      from.y + (end.y - from.y) * flown,
      length * 0.22,
      0,
      2 * Math.PI,
    );
    pen.fill();
    if (labels.some(([x, y]) => y === labelY && Math.abs(x - from.x) < 4 * look.font)) continue;
    labels.push([from.x, labelY]);
    pen.fillText(
      `${(usd * 100).toFixed(usd < 0.1 ? 2 : 0)}¢`,
      clamp(from.x, 1.6 * look.font, width - 1.6 * look.font),
      labelY + 1,
    );
  }
  pen.globalAlpha = 1;
  return cars;
}
