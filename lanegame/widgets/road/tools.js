// The row above the road: the things to drag onto it, and the settings of the one that is selected.
import { button, h, setText } from "../dom.js";
import { KINDS, describe, detectorNumber } from "./features.js";

const HINT = "Drag one onto the road. Drag along a front in the diagram for its speed.";

const icon = (kind) => h("i", { class: `lg-icon lg-${kind}`, "aria-hidden": "true" });

function numberBox(name, label, step, set) {
  const box = h("input", { type: "number", name, min: 0, step, "aria-label": label });
  const use = () => set(name, box.valueAsNumber);
  box.addEventListener("change", use);
  box.addEventListener("keydown", ({ key }) => key === "Enter" && use()); // JupyterLab swallows that change
  return box;
}

function choice(name, options, set) {
  const list = h("select", { name }, ...options.map(([value, label]) => h("option", { value }, label)));
  list.addEventListener("change", () => set(name, Number(list.value)));
  return list;
}

function settingsOf(kind, scene, set) {
  const label = (...parts) => h("label", {}, ...parts);
  if (kind === "detector") return [label("km ", numberBox("from_km", "At km", 0.01, set))];
  const [from, to] = [numberBox("from_km", "From km", 0.01, set), numberBox("to_km", "To km", 0.01, set)];
  const lanes = Array.from({ length: scene.lanes }, (_, lane) => [lane, lane ? `${lane}` : "0, slow"]);
  const own = {
    closure: () => [
      label("Lane ", choice("lane", lanes, set)),
      label("Warning ", numberBox("warning_km", "Warning in km", 0.1, set), " km"),
    ],
    limit: () => [label("Limit ", choice("kmh", scene.limits_kmh.map((kmh) => [kmh, `${kmh} km/h`]), set))],
    ramp: () => [label("Arrivals ", numberBox("inflow", "Arrivals in veh/h", 50, set), " veh/h")],
  };
  return [h("span", {}, "km ", from, " to ", to), ...own[kind]()];
}

export class Tools {
  constructor(view, editor) {
    Object.assign(this, { view, editor });
    const tool = ([kind, { label }]) =>
      h(
        "button",
        {
          type: "button",
          class: `lg-tool ${kind === "ramp" ? "lg-full" : ""}`,
          title: "Drag it onto the road, or click",
          onpointerdown: (event) => editor.scene && editor.grab(event, { kind, click: () => editor.add(kind) }),
          onclick: ({ detail }) => detail || editor.add(kind), // by a key
        },
        icon(kind),
        label,
      );
    // A finger on the diagram scrolls the page, unless this is pressed.
    this.ruler = button("Measure a front", () => view.setMeasuring(!view.measuring), { class: "lg-ruler" });
    this.palette = h("div", { class: "lg-row lg-palette" }, ...Object.entries(KINDS).map(tool), this.ruler);
    this.settings = h("div", { class: "lg-row lg-settings", role: "group" });
    this.element = h("div", { class: "lg-row lg-tools" }, this.palette, this.settings);
  }

  build(kind, scene) {
    const { editor } = this;
    const set = (name, value) => {
      const feature = editor.selected;
      this.shown = null;
      this.view.redraw();
      if (!feature || Number.isNaN(value) || value === feature[name]) return;
      // A start that is typed past the end, as when moving it far, takes the end along.
      const carried = name === "from_km" && (value >= feature.to_km || kind === "detector");
      const end = carried ? { to_km: Number((value + feature.to_km - feature.from_km).toFixed(4)) } : {};
      editor.change({ ...feature, ...end, [name]: value });
    };
    const remove = () => {
      editor.change(null);
      this.palette.firstChild.focus();
    };
    this.reading = h("span", { class: "lg-caption" });
    if (kind) this.settings.replaceChildren(icon(kind), ...settingsOf(kind, scene, set), this.reading, button("Remove", remove));
    else this.settings.replaceChildren(h("span", { class: "lg-caption" }, HINT));
  }

  draw(scene, news) {
    const { editor } = this;
    this.ruler.setAttribute("aria-pressed", this.view.measuring);
    if (editor.draft) return; // a row that grew would move the road under the pointer
    const feature = editor.selected;
    const form = [feature?.kind, scene.lanes].join();
    if (form !== this.form) this.build(feature?.kind, scene);
    if (feature?.kind === "detector") {
      const number = detectorNumber(feature, editor.features);
      const [flow = "–", density = "–", speed = "–"] = news.readings[0][number - 1] ?? [];
      setText(this.reading, `D${number}: ${flow} veh/h/lane, ${density} veh/km/lane, ${speed} km/h`);
    }
    const shown = JSON.stringify(feature);
    if (form === this.form && shown === this.shown) return;
    [this.form, this.shown] = [form, shown];
    this.settings.setAttribute("aria-label", feature ? describe(feature) : "Hint");
    for (const control of this.settings.querySelectorAll("[name]")) control.value = feature[control.name];
  }
}
