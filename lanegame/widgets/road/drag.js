// One drag of a mouse, a pen or a finger.

const SLACK_PX = 5; // less is a click

/** Follows the pointer that went down in `event`. It ends in just one of `click`, `drop` and `cancel`. */
export function drag(event, { move, drop, click, cancel }) {
  if (event.button || !event.isPrimary) return;
  const listening = new AbortController();
  let moved = false;
  const listen = (type, action) =>
    addEventListener(type, (next) => (next.pointerId ?? event.pointerId) === event.pointerId && action(next), {
      signal: listening.signal,
      capture: true,
    });
  const end = (action, last) => {
    listening.abort();
    action?.(last);
  };
  listen("pointermove", (next) => {
    moved ||= Math.hypot(next.clientX - event.clientX, next.clientY - event.clientY) > SLACK_PX;
    if (moved) move(next);
  });
  listen("pointerup", (last) => end(moved ? drop : click, last));
  listen("pointercancel", () => end(cancel));
  listen("keydown", ({ key }) => key === "Escape" && end(cancel));
  listen("selectstart", (next) => next.preventDefault());
}

/** Where the pointer is in an element, in pixels, and whether that is on it. */
export function within(element, { clientX, clientY }) {
  const { left, top, width, height } = element.getBoundingClientRect();
  const [x, y] = [clientX - left, clientY - top];
  return { x, y, width, height, inside: x >= 0 && x <= width && y >= 0 && y <= height };
}
