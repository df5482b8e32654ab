// The lecturer's controls. They show nothing secret, as a laptop is often mirrored on the projector.
import { button, h, saveFile, setText } from "../../widgets/dom.js";
import { Stage, div, p, secret, viewOf } from "./stage.js";
import "./desk.css";

const key = secret(location.hash.slice(1));
history.replaceState(null, "", location.pathname);
addEventListener("hashchange", () => location.reload()); // the link was pasted into this very tab
document.title = "Lecturer · lanegame";

const send = (what, more) => stage.command(what, more);
const card = (title, ...children) => h("section", {}, h("h2", {}, title), ...children);
const select = (choices, onchange) =>
  h("select", { onchange }, ...choices.map(([value, words]) => h("option", { value }, words)));
const box = (onchange) => h("input", { type: "checkbox", onchange });

/** Rebuilds an element's children only when their data changes, so that a click is not lost to other news. */
function list(element, row) {
  let shown;
  return (items) => shown !== (shown = JSON.stringify(items)) && element.replaceChildren(...items.map(row));
}

function situation({ phase, round, answered, slide, names }) {
  const count = answered?.join(" of ");
  return {
    lobby: names.length ? `${names.length} in the room` : "Open the projector, and let the class join",
    vote: `${count} have voted`,
    reveal: "The votes are on the screen",
    brief: `${round?.title}: ${count} have declared`,
    drive: `${round?.title} is on the road`,
    score: "Working out the scores…",
    debrief: `${round?.title}: ${slide?.title}`,
    end: "The game is over. You can export it below.",
  }[phase];
}

function now() {
  const heading = h("h1", { "aria-live": "polite" });
  const next = button("", () => send("next"), { class: "go" });
  const back = button("Back", () => send("back"));
  const pause = button("", () => send("paused", { on: !stage.view.paused }));
  const stop = button("End the round now", () => send("stop"));
  const plan = h("ol", { class: "plan" });
  const showPlan = list(plan, ([line, state]) => h("li", { class: state }, line));
  const update = (view) => {
    setText(heading, situation(view) + (view.paused ? " (paused)" : ""));
    setText(next, `${view.next} →`);
    setText(pause, view.paused ? "Resume" : "Pause");
    [next.hidden, back.hidden, stop.hidden] = [!view.next, !view.back, view.phase !== "drive"];
    pause.hidden = !(view.phase === "drive" || view.paused);
    pause.classList.toggle("go", view.paused);
    showPlan(
      view.plan.map((line, k) => [line, k < view.planned && (k === view.planned - 1 ? "gold" : "done")]),
    );
  };
  return {
    element: h("section", { class: "now" }, div("", heading, div("row", next, back, pause, stop)), plan),
    update,
  };
}

function nextRound({ choices }) {
  const prepare = () => {
    const read = (control) =>
      control.type === "checkbox" ? control.checked : Number(control.value) || control.value;
    send("prepare", {
      setting: Object.fromEntries(Object.entries(controls).map(([name, control]) => [name, read(control)])),
    });
  };
  const [rule, density, seconds] = ["rule", "density", "seconds"].map((name) =>
    select(choices[name], prepare),
  );
  const controls = { rule, density, seconds, roadworks: box(prepare), scored: box(prepare) };
  const question = select(choices.question);
  const [deal, ask] = [
    button("Deal it now, as an extra round", () => send("deal")),
    button("Ask it now", () => send("ask", { question: question.value })),
  ];
  const wording = p("soft");
  const showWording = () => setText(wording, question.selectedOptions[0].text);
  question.addEventListener("change", showWording);
  question.setAttribute("aria-label", "Question");
  showWording();
  const field = (words, control) => h("label", { class: "field" }, h("span", {}, words), control);
  const element = div(
    "column",
    card(
      "The next round",
      field("Rule", rule),
      field("Traffic", density),
      field("Length", seconds),
      div(
        "row",
        h("label", {}, controls.roadworks, "Roadworks"),
        h("label", {}, controls.scored, "Counts for points"),
      ),
      deal,
    ),
    card("An extra question", question, wording, ask),
  );
  let shown;
  const update = (view) => {
    deal.disabled = ask.disabled = !view.at_rest;
    if (shown === (shown = JSON.stringify(view.setting))) return;
    for (const [name, control] of Object.entries(controls))
      control[control.type === "checkbox" ? "checked" : "value"] = view.setting[name];
  };
  return { element, update };
}

function players() {
  const switches = { locked: box(() => flip("locked")), own_names: box(() => flip("own_names")) };
  const flip = (name) => send(name, { on: switches[name].checked });
  const [seats, count] = [h("ul", { class: "list", tabindex: 0, "aria-label": "Players" }), p("soft")];
  const find = h("input", {
    type: "search",
    placeholder: "Find a name",
    "aria-label": "Find a name",
    oninput: () => update(stage.view),
  });
  const dismiss = button("Remove the bots", () => send("remove_bots"));
  const rename = (seat, old) => {
    const name = prompt(`A new name for ${old}`, old);
    if (name) send("rename", { seat, name: name.slice(0, 100) });
  };
  const showSeats = list(seats, ({ seat, name, bot, removed, away }) =>
    h(
      "li",
      {},
      h(
        "span",
        {},
        h("bdi", {}, name),
        h("small", { class: "soft" }, removed ? " removed" : bot ? " bot" : away ? " away" : ""),
      ),
      button("Rename", () => rename(seat, name)),
      button(removed ? "Readmit" : "Remove", () => send(removed ? "readmit" : "remove", { seat })),
    ),
  );
  function update(view) {
    for (const name in switches) switches[name].checked = view[name];
    const away = view.seats.filter((seat) => seat.away && !seat.removed).length;
    setText(count, `${view.names.length} in the room, ${away} of them away`);
    dismiss.hidden = !view.seats.some((seat) => seat.bot);
    find.hidden = view.seats.length <= 10;
    showSeats(view.seats.filter((seat) => seat.name.toLowerCase().includes(find.value.toLowerCase())));
  }
  const element = card(
    "Players",
    div(
      "row",
      h("label", {}, switches.locked, "Lock the room"),
      h("label", {}, switches.own_names, "Allow their own names"),
    ),
    div(
      "row",
      button("Add 10 bots", () => send("add_bots")),
      dismiss,
    ),
    count,
    find,
    seats,
  );
  return { element, update };
}

function games() {
  const save = async (game) => {
    const { csv } = await send("export", { game });
    if (csv) saveFile(`lanegame-room-${game}.csv`, new Blob([viewOf(csv)], { type: "text/csv" }));
  };
  const remove = (game) =>
    confirm("Delete this game for good, with its names, votes and results?") && send("delete", { game });
  const begin = () =>
    confirm("Start a new game? Everybody joins again, and this game is kept.") && send("new_game");
  const past = h("ul", { class: "list" });
  const showPast = list(past, ({ game, words }) =>
    h(
      "li",
      {},
      h("span", {}, words),
      button("Export CSV", () => save(game)),
      button("Delete", () => remove(game)),
    ),
  );
  const described = ({ game, began, players, rounds }) => ({
    game,
    words: `${new Date(began * 1000).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })} · players: ${players} · rounds: ${rounds}`,
  });
  const update = (view) => showPast([{ game: view.game, words: "This game" }, ...view.past.map(described)]);
  return { element: card("Games", past, button("Start a new game", begin)), update };
}

function desk(view) {
  const { address, code } = view.invitation;
  const parts = [now(), nextRound(view), players(), games()];
  const [top, left, ...right] = parts.map((part) => part.element);
  // As its opener, this tab hands the secret to the projector's, through the browser and not the address.
  const projector = h(
    "a",
    { class: "go", href: `screen#${code}`, target: "_blank", rel: "opener" },
    "Open the projector ↗",
  );
  const header = h(
    "header",
    {},
    p("", `Students join at ${address} with the code `, h("b", { class: "gold" }, code)),
    projector,
  );
  const local = /^(127\.|localhost|\[::1\])/.test(address);
  const hint = h(
    "p",
    { class: "soft", hidden: !local },
    "Only this machine can reach that address. For a class, start lanegame with --ip 0.0.0.0.",
  );
  return {
    element: div("column", header, hint, top, div("columns", left, div("column", ...right))),
    update: (news) => parts.forEach((part) => part.update(news)),
  };
}

const stage = new Stage({ role: "desk", secret: key }, (view) => ["desk", () => desk(view)]);
