// The page around the live road: its buttons, its pictures, its table, and the car being followed.
import { button, clamp, cssValue, h, menu, onLookChange, reducedMotion, saveFile, setText } from "../dom.js";
import { errorLine, receiveDownloads, watch } from "../component.js";
import { send, setTrait } from "../delivery.js";
import { NO_VEHICLE } from "./frames.js";
import { drawCar, drawStretch, placeOf } from "./draw.js";
import { Player } from "./player.js";
import "./road.css";

function lookOf(element) {
  const [ink, line, card] = ["ink", "line", "card"].map((name) => cssValue(element, `--lg-${name}`));
  return {
    ink,
    line,
    card,
    font: 0.88 * parseFloat(cssValue(element, "font-size")),
    family: cssValue(element, "font-family"),
  };
}

class RoadView {
  constructor(model, player, el) {
    Object.assign(this, { model, player, el, from: 0, columns: [] });
    this.clock = h("span", { class: "lg-clock" });
    this.pictures = h("div", { class: "lg-pictures" });
    this.sentence = h("p", { class: "lg-caption" });
    this.table = h("table", { class: "lg-table" });
    const figures = h(
      "div",
      { class: "lg-scroll", tabindex: 0, role: "region", "aria-label": "Speed and income by class" },
      this.table,
    );
    el.classList.add("lg", "lg-card", "lg-road");
    el.classList.toggle("lg-compact", model.get("compact"));
    el.append(
      this.toolbar(),
      errorLine(model),
      this.pictures,
      h("div", { class: "lg-under" }, h("div", {}, figures, this.sentence), this.followCard()),
    );
    const sight = new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      player.dirty = true;
    });
    sight.observe(el);
    const stopLooking = onLookChange(this.pictures, () => {
      this.look = null;
      player.dirty = true;
    });
    model.on("change:note", () => {
      this.news = null;
      player.dirty = true;
    });
    player.attach(this);
    this.close = () => {
      sight.disconnect();
      stopLooking();
      player.detach(this);
    };
  }

  toolbar() {
    const { model, player } = this;
    const play = button("", () => player.setPlaying(!model.get("playing")), { class: "lg-primary lg-play" });
    const step = () => {
      player.setPlaying(false);
      player.ask(1);
    };
    const paces = [1, 2, 4, 8, 15, 30, 60];
    const pace = h("select", { onchange: () => setTrait(model, "pace", Number(pace.value)) });
    const twin = h("input", { type: "checkbox", onchange: () => setTrait(model, "twin", twin.checked) });
    const exports = [
      ["Speeds", "speeds"],
      ["Game log", "games"],
      ["Trajectories", "trajectories"],
    ];
    const downloads = menu(
      "Download",
      button("Picture (PNG)", () => this.saveImage()),
      ...exports.map(([label, what]) => button(`${label} (CSV)`, () => send(model, { do: "export", what }))),
    );
    watch(model, ["playing"], () => setText(play, model.get("playing") ? "Pause" : "Play"));
    watch(model, ["twin"], () => (twin.checked = model.get("twin")));
    watch(model, ["pace"], () => {
      const choices = [...new Set([...paces, model.get("pace")])].sort((a, b) => a - b);
      pace.replaceChildren(...choices.map((value) => h("option", { value }, `${value}×`)));
      pace.value = model.get("pace");
    });
    return h(
      "div",
      { class: "lg-row lg-toolbar" },
      play,
      button("Step", step),
      button("Reset", () => send(model, { do: "reset" })),
      h("label", {}, "Pace ", pace),
      h("label", { class: "lg-full" }, twin, " Twin without trading"),
      this.clock,
      downloads,
    );
  }

  followCard() {
    const { model } = this;
    this.follow = { title: h("h2"), facts: h("p"), games: h("div", { class: "lg-games" }) };
    this.follow.toggle = button("", () => this.setFollowed(this.followed == null ? this.carNear(0) : null));
    const brake = () => {
      const vehicle = this.followed ?? this.carNear(0);
      if (vehicle != null) send(model, { do: "brake", vehicle });
    };
    const { title, facts, games, toggle } = this.follow;
    const about = h(
      "div",
      {},
      title,
      facts,
      h("div", { class: "lg-row" }, toggle, button("Make it brake", brake)),
    );
    return h("div", { class: "lg-follow lg-full" }, about, games);
  }

  /** The car nearest to a pixel of a road's stretch, by default to its middle. */
  carNear(road, x, y) {
    const { cars = new Map(), stretch } = this.columns[road] ?? {};
    const distance = (car) =>
      Math.hypot(car.x - (x ?? stretch.clientWidth / 2), y === undefined ? 0 : car.y - y);
    return [...cars.values()].sort((a, b) => distance(a) - distance(b))[0]?.id ?? null;
  }

  setFollowed(vehicle) {
    if (vehicle != null || this.followed != null) send(this.model, { do: "follow", vehicle });
  }

  /** The observer hears of a hidden tab a frame late, when its canvases have no size any more. */
  get visible() {
    return this.inSight && this.pictures.clientWidth > 0;
  }

  get followed() {
    return this.player.news?.followed?.id;
  }

  column(title, index) {
    const stretch = h("canvas", {
      class: "lg-stretch",
      role: "img",
      "aria-label": `${title}: an enlarged stretch of road`,
    });
    const label = `${title}: speed by position and time. The arrow keys move the enlarged stretch.`;
    const map = h("canvas", { class: "lg-heatmap", role: "img", tabindex: 0, "aria-label": label });
    const column = {
      stretch,
      map,
      tip: h("div", { class: "lg-tip", hidden: true }),
      where: h("span", { class: "lg-caption" }),
    };
    const lookAt = (from) => {
      this.setFollowed(null);
      this.from = from;
      this.player.dirty = true;
    };
    stretch.addEventListener("click", (event) =>
      this.setFollowed(this.carNear(index, event.offsetX, event.offsetY)),
    );
    map.addEventListener("click", (event) => {
      const spot = this.player.roads[index].heatmap.at(event.offsetX, event.offsetY);
      if (spot) lookAt(spot.cell - this.cells / 2);
    });
    map.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (direction) lookAt(this.from + (direction * this.cells) / 2);
    });
    for (const type of ["pointermove", "pointerleave"]) {
      map.addEventListener(type, (event) => {
        column.pointer = type === "pointermove" && [event.offsetX, event.offsetY];
        this.player.dirty = true;
      });
    }
    const head = h("div", { class: "lg-card-head" }, h("h2", {}, title), column.where);
    column.element = h(
      "div",
      { class: "lg-column" },
      head,
      stretch,
      h("div", { class: "lg-map" }, map, column.tip),
    );
    return column;
  }

  setScene(scene) {
    this.scene = scene;
    if (this.roads !== this.player.roads) {
      this.roads = this.player.roads;
      this.columns = scene.titles.map((title, index) => this.column(title, index));
      this.pictures.replaceChildren(...this.columns.map((column) => column.element));
    }
    const means = scene.titles.length > 1 ? ["Mean km/h", "Twin km/h"] : ["Mean km/h"];
    const headings = ["Class", "Cars", "Now km/h", ...means, "Income $/h"];
    const rows = scene.groups.map((group) => {
      const icon = h("canvas", { width: 48, height: 32, "aria-hidden": "true" });
      drawCar(icon.getContext("2d"), 24, 16, 42, group);
      return h(
        "tr",
        {},
        h("th", { scope: "row" }, icon, group.label),
        ...headings.slice(1).map(() => h("td")),
      );
    });
    this.table.replaceChildren(
      h("thead", {}, h("tr", {}, ...headings.map((text) => h("th", { scope: "col" }, text)))),
      h("tbody", {}, ...rows),
    );
  }

  showNews(news) {
    this.news = news;
    [...this.table.tBodies[0].rows].forEach((row, k) => (row.hidden = news.rows[k][0] === "0"));
    setText(this.sentence, news.sentence);
    [...this.table.tBodies[0].rows].forEach((row, k) =>
      news.rows[k].forEach((text, at) => setText(row.cells[at + 1], text)),
    );
    const { title, facts, games, toggle } = this.follow;
    const car = news.followed ?? {
      title: "Follow a car",
      facts: "Click one to see its wallet and its games, or stop it and start a wave.",
      games: [],
      ...this.model.get("note"),
    };
    setText(title, car.title);
    setText(facts, car.facts);
    setText(toggle, news.followed ? "Let it go" : "Pick one");
    // The list stands still while someone is aiming at it.
    const listed = JSON.stringify([car.id, car.games]);
    if (
      listed === this.listed ||
      (car.id === this.listedCar && games.matches(":hover, :has(:focus-visible)"))
    )
      return;
    [this.listed, this.listedCar] = [listed, car.id];
    const entry = ([key, story]) =>
      this.model.get("opens_games")
        ? button(`${story} →`, () => send(this.model, { do: "game", key }), {
            class: "lg-quiet",
            title: "Open this game",
          })
        : h("span", {}, story);
    games.replaceChildren(...car.games.map(entry));
  }

  draw() {
    const { scene, roads, news, time } = this.player;
    if (scene !== this.scene) this.setScene(scene);
    if (news !== this.news) this.showNews(news);
    this.look ??= lookOf(this.el);
    const progress = reducedMotion() ? 1 : this.player.progress;
    const width = this.columns[0].stretch.clientWidth / this.look.font;
    this.cells = clamp(Math.round(Math.max(width / 2.4, Math.min(width / 1.6, 22))), 1, scene.cells);
    this.columns.forEach((column, k) => {
      const road = roads[k];
      const car = road.vehicles.get(this.followed);
      let from = car ? placeOf(car, road.before, progress).cell - this.cells / 2 : this.from;
      from = scene.ring ? (from + scene.cells) % scene.cells : clamp(from, 0, scene.cells - this.cells);
      if (k === 0) this.from = from;
      const view = { from, cells: this.cells, progress, followed: this.followed };
      column.cars = drawStretch(column.stretch, scene, road, view, this.look);
      road.heatmap.draw(column.map, scene, view, this.look);
      setText(
        column.where,
        `${Math.round(this.cells * scene.cell_m)} m from km ${((from * scene.cell_m) / 1000).toFixed(1)}`,
      );
      this.showTip(column, road.heatmap);
    });
    setText(this.clock, `${time.toLocaleString("en")} s`);
    this.el.dispatchEvent(new CustomEvent("lg-drawn", { bubbles: true }));
  }

  showTip({ pointer, tip }, heatmap) {
    const spot = pointer && heatmap.at(...pointer);
    tip.hidden = !spot;
    if (!spot) return;
    const speed = spot.speed === NO_VEHICLE ? "no vehicle" : `${spot.speed} km/h`;
    setText(tip, `km ${((spot.cell * this.scene.cell_m) / 1000).toFixed(2)}, ${spot.age} s ago: ${speed}`);
    tip.style.left = `${clamp(pointer[0] - tip.offsetWidth / 2, 0, tip.parentElement.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${pointer[1] + 18}px`;
  }

  saveImage() {
    const [{ stretch, map }] = this.columns;
    const em = this.look.font * devicePixelRatio;
    const sheet = h("canvas", {
      width: (stretch.width + em) * this.columns.length + em,
      height: stretch.height + map.height + 3 * em,
    });
    const pen = sheet.getContext("2d");
    pen.fillStyle = this.look.card;
    pen.fillRect(0, 0, sheet.width, sheet.height);
    Object.assign(pen, { fillStyle: this.look.ink, font: `600 ${em}px ${this.look.family}` });
    this.columns.forEach((column, k) => {
      const x = em + k * (stretch.width + em);
      pen.fillText(this.scene.titles[k], x, 1.5 * em);
      pen.drawImage(column.stretch, x, 2 * em);
      pen.drawImage(column.map, x, 2 * em + stretch.height);
    });
    sheet.toBlob((blob) => saveFile("road.png", blob));
  }
}

export default () => {
  let player;
  return {
    initialize({ model }) {
      receiveDownloads({ model });
      player = new Player(model);
    },
    render: ({ model, el }) => new RoadView(model, player, el).close,
  };
};
