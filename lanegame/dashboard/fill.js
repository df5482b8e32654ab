// Any card of the dashboard can fill the screen. Cards come from many widgets, so they are found as they appear.
import { button } from "../widgets/dom.js";
import "./fill.css";

const CARDS = ".lg-card:not(.lg-card *, .lg-picker, .lg-progress)";

function label(toggle, filled) {
  toggle.title = filled ? "Back to the dashboard" : "Fill the screen";
  toggle.setAttribute("aria-label", toggle.title);
}

/** `bar` is any element of the app, perhaps not yet in the page. */
export function letCardsFill(bar) {
  const toggles = new WeakMap();
  let app, filled;

  function fill(card) {
    const changed = card ?? filled;
    if (!changed) return;
    filled = card;
    changed.classList.toggle("lg-filled", Boolean(card));
    app.classList.toggle("lg-has-filled", Boolean(card));
    label(toggles.get(changed), Boolean(card));
    // Where that is refused, as on an iPhone, the card still fills the window.
    if (card) card.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement === changed) document.exitFullscreen();
  }
  const restore = () => fill(null);

  function equip() {
    for (const card of app.querySelectorAll(CARDS)) {
      if (toggles.get(card)?.parentNode === card) continue;
      const toggle = button("", () => fill(filled ? null : card), { class: "lg-fill" });
      label(toggle, card === filled);
      toggles.set(card, toggle);
      card.append(toggle);
    }
  }

  const changes = new MutationObserver(equip);
  const arrival = new ResizeObserver(() => {
    app = bar.closest(".lg-app");
    if (!app) return;
    arrival.disconnect();
    changes.observe(app, { childList: true, subtree: true });
    equip();
  });
  arrival.observe(bar);

  const listening = new AbortController();
  const { signal } = listening;
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || restore(), { signal });
  document.addEventListener("keydown", (event) => event.key === "Escape" && restore(), { signal });
  const stop = () => {
    listening.abort();
    arrival.disconnect();
    changes.disconnect();
  };
  return { restore, stop };
}
