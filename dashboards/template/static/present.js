// Presenting a lesson, a section at a time. One key does for a whole lecture: forward scrolls to what is
// not yet in view, then reveals a prediction's result, then its verdict, then turns to the next section.
(() => {
  const root = document.documentElement;
  const bar = document.getElementById("lg-slides");
  const opener = document.getElementById("lg-present");
  const sections = [...document.querySelectorAll("#lg-lesson > section")].filter((s) => s.childElementCount);
  const CLICKER = { PageDown: 1, PageUp: -1 };
  const ARROWS = { ArrowRight: 1, ArrowLeft: -1 };
  const USES_ARROWS = "input, select, textarea, [role='slider'], [tabindex]:not([tabindex='-1'])";
  const HELD_BACK = ".lg-gate .lg-prediction:not([data-made]) .lg-skip, .lg-result:not([data-told])";
  const SLACK = 8; // pixels
  let current = null;

  const room = () => innerHeight - bar.offsetHeight;
  const blocks = () =>
    [...sections[current].querySelectorAll(".jp-MarkdownOutput > *, .lg-cell, .lg-result")]
      .filter((block) => block.offsetHeight && getComputedStyle(block).visibility === "visible")
      .map((block) => block.getBoundingClientRect());

  /** The address has the section, so that a page that reloads itself comes back to it. */
  function show(index) {
    current = index;
    root.toggleAttribute("data-lg-presenting", index !== null);
    root.toggleAttribute("data-lg-last", index === sections.length - 1);
    sections.forEach((section, k) => section.toggleAttribute("data-current", k === index));
    const hash = index === null ? "" : `#present-${index + 1}`;
    history.replaceState(history.state, "", location.pathname + location.search + hash);
    if (index === null) return;
    bar.querySelector("span").textContent = `${index + 1} of ${sections.length}`;
    scrollTo(0, 0);
  }

  function scrollOn() {
    const cut = blocks().find(({ bottom }) => bottom > room() + SLACK);
    if (!cut) return false;
    const before = scrollY;
    scrollBy(0, cut.top > 4 * SLACK ? Math.min(cut.top - SLACK, room()) : 0.8 * room());
    return scrollY > before;
  }

  function forward() {
    if (scrollOn()) return;
    const held = sections[current].querySelector(HELD_BACK);
    if (held) {
      if (held.matches(".lg-skip")) held.click();
      else held.dataset.told = "";
      scrollOn();
    } else if (current + 1 < sections.length) show(current + 1);
    else scrollTo(0, root.scrollHeight);
  }

  function back() {
    if (scrollY > SLACK) scrollBy(0, -0.8 * room());
    else if (current > 0) show(current - 1);
  }

  function start() {
    const inView = sections.findIndex((section) => section.getBoundingClientRect().bottom > innerHeight / 4);
    show(scrollY > SLACK ? Math.max(inView, 0) : 0);
    root.requestFullscreen?.().catch(() => {}); // large type is of use without it
  }

  function stop() {
    const section = sections[current];
    show(null);
    if (document.fullscreenElement) document.exitFullscreen();
    opener.focus({ preventScroll: true });
    section.scrollIntoView();
  }

  // A clicker's keys are taken even from a slider, which keeps the focus after it was dragged.
  function onKey(event) {
    const { key, target } = event;
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (document.querySelector("dialog[open]")) return;
    const typing = target.closest("input[type='text'], select, textarea");
    if (current === null) return key === "p" && !typing && start();
    if (key === "Escape") return typing ? target.blur() : stop();
    const step = CLICKER[key] ?? (target.closest(USES_ARROWS) ? 0 : ARROWS[key]);
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    if (step > 0) forward();
    else back();
  }

  if (!sections.length) return void (opener.hidden = true);
  addEventListener("keydown", onKey, true);
  opener.onclick = start;
  for (const button of bar.querySelectorAll("button")) {
    button.onclick = { 1: forward, "-1": back }[button.dataset.step] ?? stop;
  }
  const asked = location.hash.match(/^#present(?:-([1-9]\d*))?$/);
  if (asked) show(Math.min(asked[1] ?? 1, sections.length) - 1);
})();
