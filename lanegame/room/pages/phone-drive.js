// A round on the phone: the story, the slider, the lead car and its deals.
import { button, h, setText } from "../../widgets/dom.js";
import { placeOf } from "../../widgets/road/draw.js";
import { GREY, drawRoad, progressOf, stepAfter } from "./road.js";
import { animate, cents, colourOf, div, p, signed, timeLeft } from "./stage.js";

const CELLS = 9;

function slider({ hand, round }, link) {
  const [min, max] = hand.range;
  const input = h("input", {
    type: "range",
    min,
    max,
    "aria-label": "The value of time that you declare, in $/h",
  });
  const [amount, status] = [h("b"), h("span", { role: "status" })];
  const show = () => setText(amount, input.value);
  const declare = (change = 0) => {
    input.value = Number(input.value) + change;
    touched = false;
    show();
    setText(status, "Sending…");
    link.send({ do: "declare", round: round.number, vot: Number(input.value) }).then(() => update());
  };
  const keep = button("Keep this", () => declare());
  let touched = false;
  input.addEventListener("input", () => ((touched = true), show()));
  input.addEventListener("change", () => declare());
  // A drag that ends where it began, or that the browser cuts short, brings no "change".
  for (const end of ["pointerup", "pointercancel"])
    input.addEventListener(end, () => setTimeout(() => touched && declare()));
  function update(view) {
    hand = view?.hand ?? hand;
    keep.hidden = hand.chosen || link.waiting;
    if (link.waiting || touched) return;
    input.value = hand.declared;
    show();
    setText(status, hand.chosen ? "✓ Saved" : "");
  }
  const truth = h("span", { class: "truth", style: `--at: ${(hand.value - min) / (max - min)}` }, "truth");
  const element = div(
    "card declare",
    div("row", p("", "You declare ", amount, " $/h"), status, keep),
    div(
      "row",
      button("−", () => declare(-1), { "aria-label": "Less" }),
      div("track", input, truth),
      button("+", () => declare(1), { "aria-label": "More" }),
    ),
  );
  return { element, update };
}

function leadCar({ seat, round }) {
  const canvas = h("canvas", {
    role: "img",
    "aria-label": "Your lead car, ringed, in the traffic around it",
  });
  const groups = [{ colour: GREY }, { colour: colourOf(seat), mark: "dot" }];
  let scene, step, drawn;
  animate(canvas, (now) => {
    if (!step || now - drawn < 28) return; // thirty frames a second spare the battery
    drawn = now;
    const progress = progressOf(step, now, round.pace);
    const [followed] = scene.mine;
    const from = placeOf(step.vehicles.get(followed), step.before, progress).cell - CELLS / 2;
    drawRoad(
      canvas,
      scene,
      step,
      { from, cells: CELLS, progress, followed },
      { font: 5, family: "sans-serif" },
    );
  });
  const frame = (news) => {
    if (news.scene) scene = { ...news.scene, groups };
    step = stepAfter(step, news);
    for (const car of step.vehicles.values()) car.group = Number(scene.mine.includes(car.id));
  };
  return { canvas, frame };
}

function dealLine([, won, usd]) {
  const words = won ? (usd < 0 ? "Bought a gap" : "Won a gap") : usd > 0 ? "Sold a gap" : "Gave way";
  return h(
    "li",
    {},
    words,
    h("b", { class: usd < 0 ? "paid" : usd ? "earned" : "soft" }, usd ? cents(usd) : "no money"),
  );
}

export function driving(view, { link }) {
  const { hand, round } = view;
  const [control, car] = [slider(view, link), leadCar(view)];
  const [clock, wallet, saved, together] = [0, 1, 2, 3].map(() => h("b"));
  const deals = h("ul", { class: "deals", "aria-label": "Your lead car's latest deals" });
  const figure = (amount, label) => div("", amount, p("soft", label));
  const road = div(
    "scene",
    car.canvas,
    div("figures", figure(wallet, "wallet"), figure(saved, "time saved"), figure(together, "together")),
  );
  const log = div("", p("soft small", `Above: all ${round.fleet} cars. Below: your lead car.`), deals);
  const rules = div(
    "scene",
    p("", "The higher bid gets the gap. ", round.price),
    p(
      "soft",
      "A bid is what you declare times the seconds at stake. Declare high to buy time, or low to save money.",
    ),
  );
  const card = div(
    "card story",
    p("", hand.story),
    p("", "Your time is worth ", h("b", { class: "gold" }, `${hand.value} $/h`)),
  );
  const element = div(
    "scene",
    div("row", h("h1", { class: "small" }, `${round.title} · ${round.road}`), clock),
    card,
    road,
    control.element,
    log,
    rules,
  );
  let paused,
    step = 0,
    listed;
  const tick = () => setText(clock, paused ? "Paused" : timeLeft(round, step));
  const amount = (target, value, words) => {
    setText(target, words);
    target.className = value < 0 ? "paid" : "earned";
  };
  return {
    element,
    update(now) {
      road.hidden = log.hidden = now.phase !== "drive";
      rules.hidden = !road.hidden;
      card.classList.toggle("fresh", road.hidden);
      paused = now.paused;
      tick();
      control.update(now);
    },
    frame(news) {
      car.frame(news);
      step = news.step;
      tick();
      const net = news.wallet + (hand.value * news.saved) / 3600;
      amount(wallet, news.wallet, signed(news.wallet, 2, "$"));
      amount(
        saved,
        news.saved,
        Math.abs(news.saved) < 100 ? `${signed(news.saved, 0)} s` : `${signed(news.saved / 60, 0)} min`,
      );
      amount(together, net, signed(net, 2, "$"));
      if (listed !== (listed = `${news.deals}`)) deals.replaceChildren(...news.deals.map(dealLine).reverse());
    },
  };
}
