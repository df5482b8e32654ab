// The space-time diagram on the page: its tip, and the front that a drag along it measures.
import { button, clamp, h, setText } from "../dom.js";
import { send } from "../delivery.js";
import { drag, within } from "./drag.js";
import { kmOf } from "./features.js";
import { NO_VEHICLE } from "./frames.js";
import { drawFront, drawMarks, drawTrails } from "./marks.js";

const speedOf = ([a, b]) => (3600 * (b.km - a.km)) / (b.time - a.time);

function inWords(kmh) {
  if (!Number.isFinite(kmh)) return "Drag through time as well";
  const size = Math.abs(kmh).toFixed(1);
  return Number(size) ? `${kmh < 0 ? "−" : "+"}${size} km/h, ${kmh < 0 ? "upstream" : "downstream"}` : "0 km/h";
}

export class Diagram {
  constructor(view, index) {
    Object.assign(this, { view, index, front: null });
    this.canvas = h("canvas", { class: "lg-heatmap", role: "img", tabindex: 0 });
    this.tip = h("div", { class: "lg-tip", hidden: true });
    [this.speed, this.predicted] = [h("b"), h("span")];
    const close = button("×", () => this.setFront(null), { class: "lg-quiet", "aria-label": "Forget this front" });
    this.card = h("div", { class: "lg-front", role: "status", hidden: true }, h("p", {}, this.speed, " ", this.predicted), close);
    this.element = h("div", { class: "lg-map" }, this.canvas, this.tip);

    this.canvas.addEventListener("pointerdown", (event) => this.grab(event));
    this.canvas.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (direction) view.lookFrom(view.from + (direction * view.cells) / 2);
    });
    for (const type of ["pointermove", "pointerleave"]) {
      this.canvas.addEventListener(type, (event) => {
        this.pointer = type === "pointermove" && [event.offsetX, event.offsetY];
        view.redraw();
      });
    }
  }

  spotAt(pointer) {
    const { player } = this.view;
    const { x, y } = within(this.canvas, pointer);
    const { cell, age, inside } = this.heatmap.at(x, y);
    return { cell, inside, km: kmOf(cell + 0.5, player.scene), time: player.time - age };
  }

  /** Its ends are moments on the road, so that the line sinks into the past with the front that it marks. */
  grab(event) {
    const { view } = this;
    const [start, before] = [this.spotAt(event), this.front];
    if (!start.inside) return;
    const move = (pointer) => {
      [this.front, this.dragging] = [[start, this.spotAt(pointer)], true];
      view.redraw();
    };
    const drop = () => {
      view.setMeasuring(false);
      this.setFront(Number.isFinite(speedOf(this.front)) ? this.front : null);
    };
    drag(event, { move, drop, cancel: () => this.setFront(before), click: () => view.lookAt(start.km, 0.5) });
  }

  /** Says its speed, and what the detectors on its two sides make of it. */
  async setFront(front) {
    const { model } = this.view;
    [this.front, this.dragging, this.card.hidden] = [front, false, !front];
    this.view.redraw();
    if (!front) return;
    setText(this.speed, `${this.index ? "Twin's line" : "Your line"}: ${inWords(speedOf(front))}.`);
    await send(model, { do: "front", road: this.index, ends: front.map(({ time, km }) => [time, km]) });
    if (front === this.front) setText(this.predicted, model.get("front"));
  }

  draw(scene, road, look) {
    const { model, player } = this.view;
    const { time } = player;
    this.heatmap = road.heatmap;
    if (scene !== this.scene) {
      const label = `${scene.titles[this.index]}: speed by position and time. The arrow keys move the enlarged stretch.`;
      this.canvas.setAttribute("aria-label", label);
      if (!this.dragging) this.setFront(scene.start === this.scene?.start ? this.front : null);
      this.scene = scene;
    }
    const overlay = (pen) => {
      if (model.get("trajectories")) drawTrails(pen, road, scene, time);
      drawMarks(pen, road.heatmap, scene, time, look);
      if (this.front) drawFront(pen, road.heatmap, this.front, time);
    };
    const inputs = [model.get("trajectories"), this.front];
    road.heatmap.draw(this.canvas, scene, { timeAcross: model.get("time_across"), overlay, inputs }, look);
    this.drawTip(scene);
  }

  drawTip(scene) {
    const { pointer, tip } = this;
    const spot = pointer && this.heatmap.at(...pointer);
    tip.hidden = !spot?.inside;
    if (tip.hidden) return;
    const speed = spot.speed === NO_VEHICLE ? "no vehicle" : `${spot.speed} km/h`;
    const place = `km ${kmOf(spot.cell, scene).toFixed(2)}, ${spot.age} s ago: ${speed}`;
    setText(tip, this.dragging ? inWords(speedOf(this.front)) : place);
    tip.style.left = `${clamp(pointer[0] - tip.offsetWidth / 2, 0, this.element.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${pointer[1] + 18}px`;
  }
}
