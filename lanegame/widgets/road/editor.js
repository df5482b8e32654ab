// Adding, moving and removing the road's features. The kernel has the last word on each change.
import { clamp, h, setText } from "../dom.js";
import { send } from "../delivery.js";
import { drag, within } from "./drag.js";
import { KINDS, inOrder, kmOf, moved, newFeature, stretched } from "./features.js";

const RAMP_STEP = 100; // veh/h

export class Editor {
  /** `view` is the RoadView. */
  constructor(view) {
    Object.assign(this, { view, draft: null, wanted: null, chosen: null, refusal: null, home: 0 });
    this.ghost = h("span", { class: "lg-tip", hidden: true });
  }

  get scene() {
    return this.view.player.scene;
  }

  /** The road that was last asked for. It is the kernel's again once that has answered. */
  get asked() {
    return this.wanted ?? this.scene.features;
  }

  /** The road to draw: under a drag, as it would be after the drop. */
  get features() {
    return this.draft ?? this.asked;
  }

  get selected() {
    const feature = this.features[this.chosen?.index];
    return feature && feature.kind === this.chosen.kind ? feature : null;
  }

  select(index) {
    const kind = this.features[index]?.kind;
    this.chosen = kind ? { index, kind } : null;
    this.view.redraw();
  }

  /** For a click: the keys go to its handle, in this column. */
  pick(index, column) {
    [this.home, this.wantsFocus] = [column, true];
    this.select(index);
  }

  dismiss() {
    this.refusal = null;
    this.view.redraw();
  }

  /** The features with the one at `index` replaced, or removed by null. An index past the end adds one. */
  with(index, feature) {
    const features = [...this.asked];
    features[index] = feature;
    return features.filter(Boolean);
  }

  /** One request at a time, so that a held key builds no backlog. */
  async put(index, feature) {
    const [busy, before] = [this.wanted, this.asked[index]];
    this.wanted = inOrder(this.with(index, feature));
    this.cause = { km: (feature ?? before).from_km, fallback: before ? index : -1 };
    this.refusal = null;
    this.select(this.wanted.indexOf(feature));
    if (busy) return;
    const { model } = this.view;
    for (let sent; sent !== this.wanted; ) await send(model, { do: "features", features: (sent = this.wanted) });
    this.wanted = null;
    if (model.get("refusal")) {
      this.refusal = { text: model.get("refusal"), km: this.cause.km };
      this.select(this.cause.fallback);
    }
    this.view.redraw();
  }

  change(feature) {
    this.put(this.chosen.index, feature);
    if (feature) this.view.lookAtFeature(feature);
  }

  /** For a click or a key: in the middle of the enlarged stretch, or just past one of its kind that is there. */
  add(kind) {
    const { view, scene } = this;
    const feature = newFeature(kind, scene);
    let km = kmOf(view.from + view.cells / 2, scene);
    for (const other of this.asked.filter((each) => each.kind === kind).sort((a, b) => a.from_km - b.from_km))
      if (other.from_km < km + feature.to_km + 0.1 && other.to_km > km - 0.1) km = other.to_km + 0.15;
    const placed = moved(feature, km, scene);
    this.put(this.asked.length, placed);
    view.lookAtFeature(placed);
    this.wantsFocus = true;
  }

  /** Drag the feature at `index`, or one `end` of it, or a new one of a `kind`. Off the road, it is removed. */
  grab(event, { index, end, kind, click }) {
    const { view, scene, ghost } = this;
    const original = kind ? newFeature(kind, scene) : this.asked[index];
    const offset = kind ? 0 : view.spotAt(event).km - original[end ?? "from_km"];
    let feature = original;
    index ??= this.asked.length;
    const move = (pointer) => {
      const spot = view.spotAt(pointer);
      if (spot && end) feature = stretched(original, end, spot.km - offset, scene);
      else if (spot) {
        const lane = "lane" in original ? { lane: spot.lane ?? (feature ?? original).lane } : {};
        feature = { ...moved(original, spot.km - offset, scene), ...lane };
      } else if (!end) feature = null;
      this.draft = this.with(index, feature);
      this.home = spot?.column ?? this.home;
      if (spot && !spot.enlarged) view.lookAt(feature[end ?? "from_km"], end === "to_km" ? 0.3 : undefined);
      const { x, y } = within(view.el, pointer);
      const away = kind ? KINDS[kind].label : "Let go to remove";
      setText(ghost, feature ? `km ${feature[end ?? "from_km"].toFixed(2)}` : away);
      ghost.hidden = false;
      ghost.style.left = `${clamp(x - ghost.offsetWidth / 2, 0, view.el.clientWidth - ghost.offsetWidth)}px`;
      ghost.style.top = `${y - ghost.offsetHeight - (pointer.pointerType === "touch" ? 36 : 14)}px`;
      view.redraw();
    };
    const cancel = () => {
      [this.draft, ghost.hidden] = [null, true];
      view.redraw();
    };
    const drop = () => {
      cancel();
      if (feature || !kind) this.put(index, feature);
      this.wantsFocus = true;
    };
    drag(event, { move, drop, click, cancel });
  }

  /** A key on the handle of the feature at `index`. */
  press(event, index) {
    const { scene } = this;
    const feature = this.asked[index];
    const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key] * Math.max(kmOf(scene.cells, scene) / 100, 0.01);
    const up = { ArrowDown: -1, ArrowUp: 1 }[event.key];
    if (!along && !up && !["Delete", "Backspace"].includes(event.key)) return;
    event.preventDefault();
    this.select(index);
    this.wantsFocus = true;
    if (along && event.shiftKey) this.change(stretched(feature, "to_km", feature.to_km + along, scene));
    else if (along) this.change(moved(feature, feature.from_km + along, scene));
    else this.change(up ? { ...feature, ...raised(feature, up, scene) } : null);
  }
}

/** What the up and down keys change. */
function raised({ kind, lane, kmh, inflow }, up, { lanes, limits_kmh }) {
  if (kind === "closure") return { lane: clamp(lane + up, 0, lanes - 1) };
  if (kind === "limit") return { kmh: limits_kmh[limits_kmh.indexOf(kmh) + up] ?? kmh };
  return kind === "ramp" ? { inflow: Math.max(inflow + up * RAMP_STEP, 0) } : {};
}
