// A student's page.
import { h, setText } from "../../widgets/dom.js";
import { BASE, kept, randomId } from "./link.js";
import { Stage, colourOf, div, letter, p, voteBars } from "./stage.js";
import { debrief } from "./phone-debrief.js";
import { driving } from "./phone-drive.js";
import "./phone.css";

const title = () => h("h1", {}, "Would you sell your ", h("span", { class: "gold" }, "gap"), "?");
const message = (heading, words) => div("message", h("h1", {}, heading), p("soft", words));

function form(submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { class: "message", onsubmit }, title(), ...children);
}

function askForCode(why) {
  const field = h("input", {
    class: "code",
    required: true,
    autocapitalize: "characters",
    autocomplete: "off",
    spellcheck: "false",
  });
  const submit = () => enter(field.value.replace(/[^a-z]/gi, "").slice(0, 20));
  const label = h("label", {}, "The code on the screen", field);
  const problem = h("p", { class: "paid", role: "alert" }, why ? `${why}.` : "");
  document.body.replaceChildren(
    h("main", {}, form(submit, label, problem, h("button", { class: "go" }, "Enter"))),
  );
}

function door(view, { link }) {
  if (view.locked) return message("The room is locked", "This page will open when the lecturer unlocks it.");
  const field = h("input", {
    maxlength: view.longest,
    autocomplete: "off",
    placeholder: "Or leave it to us",
  });
  return form(
    () => link.send({ do: "join", name: field.value.trim() }),
    view.own_names
      ? h("label", {}, "A name for the big screen", field)
      : p("soft", "You get a name, and a fleet of cars on the class's road."),
    h("button", { class: "go" }, "Join the game"),
  );
}

function voting({ poll }, { link }) {
  const status = h("p", { class: "soft", role: "status" });
  const vote = (option) => {
    setText(status, "Sending…");
    link.send({ do: "vote", poll: poll.number, option }).then(() => update());
  };
  const buttons = poll.options.map((option, k) =>
    h("button", { class: "option", onclick: () => vote(k) }, letter(k), option),
  );
  let chosen;
  function update(view) {
    if (view) chosen = view.vote;
    buttons.forEach((option, k) => option.setAttribute("aria-pressed", k === chosen));
    if (!link.waiting)
      setText(
        status,
        chosen == null ? "Votes stay hidden until the reveal." : "✓ Counted. You can still change it.",
      );
  }
  return { element: div("scene", h("h1", { class: "question" }, poll.text), ...buttons, status), update };
}

function revealed({ poll, vote }) {
  const heading = vote == null ? "The answer" : vote === poll.answer ? "You were right" : "Not this time";
  return div("scene", h("h1", {}, heading), voteBars(poll, vote), p("", poll.explanation));
}

function welcome({ name }) {
  const advice = p("soft", "Find your name on the big screen, and keep this page open.");
  return div("message", p("", "You're in, as"), h("h1", { class: "own" }, name), advice);
}

function standing({ rank, of, points }) {
  return div(
    "message",
    p("soft", "You finished"),
    h("h1", { class: "huge gold" }, `No. ${rank}`),
    p("", `of ${of}, with ${points} points`),
  );
}

function sceneOf(view, stage) {
  const { phase } = view;
  if (phase === "lobby") return welcome(view);
  if (phase === "vote") return voting(view, stage);
  if (phase === "reveal") return revealed(view);
  if (phase === "end") return standing(view);
  if (!view.hand)
    return message("You're in the next round", "This one had already set off. Watch it on the big screen.");
  if (phase === "score")
    return message("Time's up", "Your choice is being driven many times over, to take the luck out.");
  return phase === "debrief" ? debrief(view) : driving(view, stage);
}

function choose(view, stage) {
  if (view.phase === "door") return [view, () => door(view, stage)];
  if (view.phase === "removed")
    return [
      view,
      () => message("The lecturer has removed you", "Keep this page open if you ask to come back."),
    ];
  const live = ["vote", "brief", "drive"].includes(view.phase);
  const key = live ? [view.phase === "vote", view.poll?.number, view.round?.number] : view;
  return [key, () => withHeader(sceneOf(view, stage))];
}

function withHeader(scene) {
  const [name, points] = [h("span", { class: "name" }), h("span", { class: "soft" })];
  const update = (view) => {
    document.body.style.setProperty("--colour", colourOf(view.seat));
    setText(name, view.name);
    setText(points, `${view.points} points`);
    scene.update?.(view);
  };
  return {
    element: div("page", h("header", {}, name, points), scene.element ?? scene),
    update,
    frame: scene.frame,
  };
}

const token = kept("localStorage", "seat", (stored) => stored ?? randomId(16));

function enter(code) {
  const stage = new Stage(
    { role: "phone", code: code.toUpperCase(), token },
    (view) => {
      // The address now brings this seat back, after a reload or in another tab.
      if (!stage.view) history.replaceState(null, "", BASE + code.toUpperCase());
      return choose(view, stage);
    },
    (why) => (stage.view ? stage.ended(why) : askForCode(why)),
  );
}

const linked = location.pathname.slice(BASE.length);
if (linked) enter(linked);
else askForCode();
