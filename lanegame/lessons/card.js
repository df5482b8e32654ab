import { button, h, setText } from "../widgets/dom.js";
import { errorLine, watch } from "../widgets/component.js";
import { send } from "../widgets/delivery.js";
import "./card.css";

const LETTERS = "abcdefghijklmnopqrstuvwxyz";

const folded = (label, ...children) => h("details", {}, h("summary", {}, label), ...children);
const listing = (text) => (text ? [h("pre", { tabindex: 0 }, text)] : []);

function answerBox(unit, answer) {
  // Not type="number", which refuses a decimal comma in some browsers.
  const input = h("input", { type: "text", autocomplete: "off", spellcheck: "false", maxlength: 60 });
  input.addEventListener("keydown", (event) => event.key === "Enter" && answer(input.value));
  const check = button("Check", () => answer(input.value), { class: "lg-primary" });
  return h("div", { class: "lg-row" }, h("label", { class: "lg-row" }, "Your answer", input, unit), check);
}

function render({ model, el }) {
  const card = model.get("card");
  const answer = (given) => send(model, { do: "answer", given });
  const options = card.options.map((option, k) =>
    h(
      "button",
      { type: "button", onclick: () => answer(LETTERS[k]) },
      h("b", {}, LETTERS[k]),
      " ",
      h("span", {}, option),
    ),
  );
  const reply = h("p", { class: "lg-reply", role: "status" });
  const outcome = h("p");
  const compare = folded("Compare with what happens", outcome);
  const help = card.hint
    ? [
        folded("Hint", h("p", {}, card.hint)),
        folded("Solution", h("p", {}, card.why), ...listing(card.working)),
      ]
    : [];
  el.classList.add("lg", "lg-card", "lg-question", card.hint ? "lg-exercise" : "lg-prediction");
  el.append(
    h("p", { class: "lg-question-title" }, card.title),
    h("p", {}, card.text),
    ...listing(card.picture),
    options.length ? h("div", { class: "lg-options" }, ...options) : answerBox(card.unit, answer),
    reply,
    compare,
    ...help,
    errorLine(model),
  );
  watch(model, ["reply"], () => {
    const now = model.get("reply");
    setText(reply, `${{ true: "✓ ", false: "✗ " }[now.correct] ?? ""}${now.message ?? ""}`);
    reply.dataset.correct = now.correct ?? "";
    setText(outcome, now.outcome ?? "");
    compare.hidden = !now.outcome;
    options.forEach((option, k) => {
      option.setAttribute("aria-pressed", card.options[k] === now.option);
      option.setAttribute("aria-disabled", Boolean(now.outcome));
    });
  });
}

export default { render };
