// The whole road, small, with a handle on each feature and a funnel up to the enlarged stretch.
import { clamp, h, setText } from "../dom.js";
import { drag, within } from "./drag.js";
import { prepared } from "./draw.js";
import { describe, detectorNumber, kmOf } from "./features.js";

const KEYS = "Arrow keys move it, Shift with them stretches it, and Delete removes it.";
const percent = (share) => `${(100 * share).toFixed(2)}%`;

export class Strip {
  constructor(view, column) {
    Object.assign(this, { view, column, editor: view.editor });
    this.traffic = h("canvas", { "aria-hidden": "true" });
    [this.funnel, this.frame, this.handles] = ["funnel", "frame", "handles"].map((name) => h("div", { class: `lg-${name}` }));
    this.refusal = h("p", { class: "lg-error lg-refusal", role: "alert" });
    this.lanes = h("div", { class: "lg-lanes", "data-start": "0 km" }, this.traffic, this.frame, this.handles);
    this.element = h("div", { class: "lg-strip" }, this.funnel, this.lanes, this.refusal);
    const look = (pointer) => view.lookAt(this.spotAt(pointer).km, 0.5);
    this.traffic.addEventListener("pointerdown", (event) => drag(event, { move: look, click: look }));
  }

  spotAt(pointer) {
    const { scene } = this.view.player;
    const { x, y, width, height } = within(this.lanes, pointer);
    const lane = clamp(Math.floor((1 - y / height) * scene.lanes), 0, scene.lanes - 1);
    return { km: kmOf(clamp(x / width, 0, 1) * scene.cells, scene), lane };
  }

  handle(index) {
    const { editor, view } = this;
    const choose = () => {
      editor.pick(index, this.column);
      view.lookAtFeature(editor.features[index]);
    };
    const grips = ["from_km", "to_km"].map((end) => h("span", { class: "lg-grip", "data-end": end }));
    // The last attribute keeps JupyterLab from taking the keys.
    const attributes = { role: "button", tabindex: 0, title: KEYS, "data-lm-suppress-shortcuts": "true" };
    const handle = h("div", attributes, h("i"), ...grips);
    handle.addEventListener("pointerdown", (event) => editor.grab(event, { index, end: event.target.dataset.end, click: choose }));
    handle.addEventListener("click", ({ detail }) => detail || choose()); // by a screen reader
    handle.addEventListener("keydown", (event) => {
      editor.home = this.column;
      if (!["Enter", " "].includes(event.key)) return editor.press(event, index);
      event.preventDefault();
      choose();
    });
    return handle;
  }

  draw(scene, road, { from, cells }) {
    const inputs = [road.vehicles, scene, from, cells, this.view.look];
    if (inputs.some((input, k) => input !== this.inputs?.[k])) {
      if (inputs[0] !== this.inputs?.[0] || inputs[4] !== this.inputs[4]) this.drawTraffic(scene, road);
      const [start, end] = [from, Math.min(from + cells, scene.cells)].map((cell) => cell / scene.cells);
      const [left, right] = [start, end].map((share) => `calc(var(--lg-left) + ${share} * var(--lg-span))`);
      this.funnel.style.clipPath = `polygon(0 0, 100% 0, ${right} 100%, ${left} 100%)`;
      Object.assign(this.frame.style, { left: percent(start), width: percent(end - start) });
      this.lanes.dataset.end = `${Number(kmOf(scene.cells, scene).toFixed(2))} km`;
      this.inputs = inputs;
    }
    this.drawHandles(scene);
    this.drawRefusal(scene);
  }

  drawTraffic(scene, { vehicles }) {
    const { pen, width, height } = prepared(this.traffic);
    const [scale, laneHeight] = [width / scene.cells, height / scene.lanes];
    pen.clearRect(0, 0, width, height);
    pen.fillStyle = "#ffffff30";
    for (let lane = 1; lane < scene.lanes; lane++) pen.fillRect(0, lane * laneHeight - 0.5, width, 1);
    pen.fillStyle = "#c9d4e0";
    for (const { cell, lane } of vehicles.values())
      pen.fillRect(cell * scale, height - (lane + 0.5) * laneHeight - 1.5, Math.max(0.85 * scale, Math.min(1.5, 3 * scale)), 3);
  }

  /** Handles are reused by their index, so that a drag and the focus outlast a change. */
  drawHandles(scene) {
    const { editor, handles } = this;
    const { features, selected } = editor;
    const focusHere = editor.wantsFocus && editor.home === this.column;
    if (features === this.features && selected === this.selected && !focusHere) return;
    [this.features, this.selected] = [features, selected];
    while (handles.children.length < features.length) handles.append(this.handle(handles.children.length));
    const share = (km) => km / kmOf(scene.cells, scene);
    [...handles.children].forEach((handle, index) => {
      const feature = features[index];
      handle.hidden = !feature;
      if (!feature) return;
      handle.className = `lg-handle lg-${feature.kind}`;
      handle.setAttribute("aria-label", describe(feature));
      handle.setAttribute("aria-pressed", feature === selected);
      const length = feature.to_km - feature.from_km;
      Object.assign(handle.style, { left: percent(share(feature.from_km)), width: percent(share(length)) });
      handle.style.setProperty("--lg-lane", feature.lane ?? 0);
      const warning = Math.min(feature.warning_km ?? 0, feature.from_km);
      handle.style.setProperty("--lg-warning", percent(warning && warning / length));
      setText(handle.firstChild, `${feature.kind === "detector" ? `D${detectorNumber(feature, features)}` : (feature.kmh ?? "")}`);
      if (focusHere && feature === selected) handle.focus({ preventScroll: true });
    });
    if (focusHere && !selected) this.view.tools.palette.firstChild.focus({ preventScroll: true });
    if (focusHere) editor.wantsFocus = false;
  }

  drawRefusal(scene) {
    const { editor, refusal, lanes, element } = this;
    const { text = "", km } = (editor.home === this.column && editor.refusal) || {};
    setText(refusal, text);
    if (!text) return;
    const x = lanes.offsetLeft + Math.min(km / kmOf(scene.cells, scene), 1) * lanes.clientWidth;
    const left = clamp(x - refusal.offsetWidth / 2, 0, element.clientWidth - refusal.offsetWidth);
    refusal.style.left = `${left}px`;
    refusal.style.setProperty("--lg-at", `${x - left}px`);
  }
}
