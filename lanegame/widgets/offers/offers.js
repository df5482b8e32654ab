import { button, h, setText } from "../dom.js";
import { errorLine, watch } from "../component.js";
import { send } from "../delivery.js";
import "./offers.css";

function render({ model, el }) {
  const picture = h("div");
  const lead = h("p", { class: "lg-verdict" });
  const text = h("p");
  // One button changes its job, so that the keyboard's focus stays where the next choice is.
  const first = button(
    "",
    () => send(model, model.get("card").decided ? { do: "next" } : { do: "decide", take: true }),
    { class: "lg-primary" },
  );
  const refuse = button("Refuse", () => {
    first.focus();
    send(model, { do: "decide", take: false });
  });
  el.classList.add("lg", "lg-card", "lg-offers");
  el.append(
    picture,
    h("div", { role: "status" }, lead, text),
    h("div", { class: "lg-row" }, first, refuse),
    errorLine(model),
  );
  watch(model, ["card"], () => {
    const card = model.get("card");
    picture.innerHTML = card.sketch;
    setText(lead, card.lead);
    setText(text, card.text);
    setText(first, card.decided ? "Next offer" : "Take the offer");
    refuse.hidden = card.decided;
  });
}

export default { render };
