// A stretch of the room's road, as the projector and the phones both draw it.
import { clamp, reducedMotion } from "../../widgets/dom.js";
import { drawStretch } from "../../widgets/road/draw.js";
import { readVehicles } from "../../widgets/road/frames.js";
import { drawScenery } from "../../widgets/road/scenery.js";
import { viewOf } from "./stage.js";

export const GREY = "#7b8796";

export const stepAfter = (last, news) => ({
  vehicles: readVehicles(viewOf(news.vehicles)),
  before: last?.vehicles,
  flashes: [],
  arrived: performance.now(),
});

/** How far the cars have got, from 0 to 1, through the move that `step` ends. */
export const progressOf = (step, now, pace) =>
  reducedMotion() ? 1 : clamp(((now - step.arrived) / 1000) * pace, 0, 1);

/** `view.underneath` may paint on the road too, as the roadworks do. */
export function drawRoad(canvas, scene, step, view, look) {
  const scenery = (surface) => {
    drawScenery(surface, scene, view, [], scene.closed);
    view.underneath?.(surface);
  };
  return drawStretch(canvas, scene, step, { ...view, scenery }, look);
}
