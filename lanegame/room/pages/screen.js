// The projector's page.
import { button, h, setText } from "../../widgets/dom.js";
import { Stage, colourOf, div, letter, p, secret, voteBars } from "./stage.js";
import { slide } from "./screen-debrief.js";
import { road } from "./screen-road.js";
import "./screen.css";

const spaced = (code) => h("b", { class: "code gold" }, code);

/** Make an element's type as large as its box allows. */
function fit(element) {
  for (const size of [1.3, 1.15, 1, 0.9, 0.8, 0.7]) {
    element.style.setProperty("--size", `${size}rem`);
    if (element.scrollHeight <= element.clientHeight) return;
  }
}

function lobby({ invitation }) {
  const [count, names, shown] = [h("h2"), h("ul", { class: "names" }), new Map()];
  const element = div(
    "lobby",
    div(
      "way-in",
      h("img", { src: invitation.qr, alt: `QR code for ${invitation.link}` }),
      p("soft", "or go to"),
      h("p", { class: "address", style: `--letters: ${invitation.address.length}` }, invitation.address),
      p("soft", "with the code ", spaced(invitation.code)),
    ),
    div(
      "arrivals",
      h("h1", {}, "Would you sell your ", h("span", { class: "gold" }, "gap"), "?"),
      count,
      names,
    ),
  );
  const update = (view) => {
    const { length } = view.names;
    setText(
      count,
      view.locked
        ? `${length} in. The room is locked.`
        : length
          ? `${length} in the room`
          : "Scan the code to join",
    );

    const present = new Map(view.names);
    for (const [seat, chip] of shown) if (!present.has(seat)) (chip.remove(), shown.delete(seat));
    for (const [seat, name] of present) {
      if (!shown.has(seat))
        names.prepend(
          shown.set(seat, h("li", { class: "name", style: `--colour: ${colourOf(seat)}` })).get(seat),
        );
      setText(shown.get(seat), name);
    }
    fit(names); // in a very full room, the oldest names drop off the bottom
  };
  return { element, update };
}

/** A scene with a bar of how many have answered. */
function counting(element, verb) {
  const [bar, words] = [div("answered"), h("b")];
  element.append(div("tally", words, bar));
  const update = ({ answered: [count, of] }) => {
    setText(words, `${count} of ${of} ${verb}`);
    bar.style.setProperty("--share", `${(100 * count) / (of || 1)}%`);
  };
  return { element, update };
}

function voting({ poll, sketch }) {
  const options = h(
    "ul",
    { class: "votes" },
    ...poll.options.map((option, k) => h("li", {}, letter(k), option)),
  );
  const picture = div("sketch");
  picture.innerHTML = sketch ?? ""; // drawn by the server, with no user's text in it
  return counting(
    div("scene", h("h1", { class: "question" }, poll.text), div("beside", options, picture)),
    "have voted",
  );
}

const revealed = ({ poll }) =>
  div(
    "scene reveal",
    p("soft", poll.text),
    voteBars(poll),
    h("h1", { class: "explanation" }, poll.explanation),
  );

function briefing({ round }) {
  const step = (k, heading, words) =>
    h("li", {}, h("b", { class: "letter" }, k), h("h2", {}, heading), p("soft", words));
  const steps = h(
    "ol",
    { class: "steps" },
    step(1, "Read your phone", "It says what your time is really worth. Keep that secret."),
    step(2, "Declare a value", `Your ${round.fleet} cars bid with it whenever two want the same gap.`),
    step(3, "Higher bid wins", round.price),
  );
  const heading = h(
    "h1",
    { class: "large" },
    `${round.road}: `,
    h("span", { class: "gold" }, round.rule.toLowerCase()),
  );
  const aim = p(
    "aim",
    round.scored
      ? "Score by doing best for yourself, in time and money together."
      : "This round does not count. Try the slider as you drive.",
  );
  return counting(div("scene", heading, steps, aim), "have declared");
}

const scoring = () =>
  div(
    "message",
    h("h1", { class: "large" }, "Time's up"),
    p("aim", "Driving your choices again, many times over, to take the luck out…"),
  );

/** Above and below every scene: where we are, how to join, and for the lecturer the way on. */
function framed(view, scene, stage) {
  const { invitation, round } = view;
  const next = button("", () => stage.command("next"), { class: "next" });
  const where = round
    ? [h("b", {}, round.title), view.phase === "brief" ? "" : ` · ${round.road} · ${round.rule}`]
    : [h("b", {}, view.poll ? "Ask the room" : "")];
  const join = h("span", {}, `Join at ${invitation.address} with `, spaced(invitation.code));
  const paused = div("paused", "Paused");
  const element = div(
    "page",
    h("header", { hidden: view.phase === "lobby" }, h("span", {}, ...where), join),
    scene.element ?? scene,
    paused,
    next,
  );
  const update = (now) => {
    next.hidden = !(now.lecturer && now.next);
    setText(next, `${now.next} →`);
    paused.hidden = !now.paused;
    join.hidden = now.locked || now.phase === "end";
    scene.update?.(now);
    if (now.poll) fit(element.querySelector(".scene"));
  };
  return { element, update, frame: scene.frame };
}

const SCENES = {
  lobby,
  vote: voting,
  reveal: revealed,
  brief: briefing,
  drive: road,
  score: scoring,
  debrief: slide,
  end: slide,
};

const stage = new Stage(
  { role: "screen", code: location.hash.slice(1).toUpperCase(), secret: secret() },
  (view) => [
    [view.phase, view.poll, view.round, view.slide],
    () => framed(view, SCENES[view.phase](view), stage),
  ],
);

// A presenter's clicker sends PageDown and PageUp.
addEventListener("keydown", (event) => {
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  if (["ArrowRight", "PageDown"].includes(event.key)) stage.command("next");
  if (["ArrowLeft", "PageUp"].includes(event.key)) stage.command("back");
  if (event.key === "p") stage.command("paused", { on: !stage.view?.paused });
  if (event.key === "f") document.documentElement.requestFullscreen?.();
});
document.title = "Projector · lanegame";
