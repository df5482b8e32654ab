// What only this student sees: what every declaration would have brought them.
import { h } from "../../widgets/dom.js";
import { chart, path, svg } from "./chart.js";
import { div, p, signed } from "./stage.js";

const MARKS = {
  You: ["var(--colour)", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0"],
  "The truth": ["var(--lg-ink)", "M0 4l7 12h-14z"],
  "The best": ["var(--gold)", "M0-4l7-12h-14z"],
};

const mark = (name, x, y) =>
  svg("path", { fill: MARKS[name][0], d: MARKS[name][1], transform: `translate(${x} ${y})` });

export function debrief({ hand, outcome, round, rank, of }) {
  const rows = [
    ["You", outcome.declared_vot, outcome.benefit_usd_h],
    ["The truth", hand.value, outcome.truth_benefit_usd_h],
    ["The best", outcome.best_vot, outcome.best_benefit_usd_h],
  ];
  const [low, high] = [Math.min(...outcome.curve), Math.max(...outcome.curve)];
  const margin = (high - low) * 0.14 || 1;
  const { element, x, y } = chart({
    label: "Your benefit for each declaration. The table below gives the marked points.",
    width: 328,
    height: 200,
    font: 14,
    across: { range: [0, hand.range[1]], ticks: [0, 20, 40, 60], title: "If you had declared ($/h)" },
    up: { range: [low - margin, high + margin], title: "Benefit ($/h)" },
  });
  element.append(
    path(
      outcome.curve.map((benefit, k) => [x(hand.range[0] + k), y(benefit)]),
      { stroke: "var(--soft)", "stroke-width": 2.5, "stroke-linejoin": "round" },
    ),
    ...rows.map(([name, vot, benefit]) => mark(name, x(vot), y(benefit))),
  );
  const key = (name) =>
    svg(
      "svg",
      { viewBox: "-8 -8 16 16", "aria-hidden": true },
      mark(name, 0, { You: 0, "The truth": -10, "The best": 10 }[name]),
    );
  const line = ([name, vot, benefit]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, key(name), name),
      h("td", {}, Math.round(vot)),
      h("td", {}, signed(benefit)),
    );
  const head = h("tr", {}, h("td", {}, "$/h"), h("th", {}, "Declared"), h("th", {}, "Benefit"));
  return div(
    "scene",
    div(
      "row",
      h("h1", {}, h("span", { class: "gold" }, outcome.points), " of 100"),
      p("soft", round.scored ? `Now no. ${rank} of ${of}` : "Practice: not counted"),
    ),
    p("", outcome.verdict),
    element,
    h("table", {}, head, ...rows.map(line)),
    p(
      "soft small",
      "Benefit is time and money together, for each car, against a road without trading. It comes from a long rerun, which leaves out the round's luck.",
    ),
  );
}
