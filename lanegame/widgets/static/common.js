// Helpers that are put in front of every widget's module.

/** An element. Children given as strings stay text. Attributes named on… become listeners. */
function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children);
  return element;
}

const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);
const uniqueId = () => `lg-${Math.random().toString(36).slice(2)}`;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const reducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const cssValue = (element, name) => getComputedStyle(element).getPropertyValue(name).trim();

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Call `show` now and whenever one of the traits changes. anywidget unsubscribes when the view goes. */
function watch(model, names, show) {
  for (const name of names) model.on(`change:${name}`, show);
  show();
}

function onMessage(model, handlers) {
  model.on("msg:custom", (message, buffers) => handlers[message.do]?.(message, buffers));
}

function errorLine(model) {
  const line = h("p", { class: "lg-error", role: "alert" });
  watch(model, ["error"], () => setText(line, model.get("error")));
  return line;
}

function saveFile(filename, blob) {
  const url = URL.createObjectURL(blob);
  h("a", { href: url, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

/** An `initialize` hook: once for a widget, however many views it has. */
function receiveDownloads({ model }) {
  onMessage(model, { download: ({ filename }, buffers) => saveFile(filename, new Blob(buffers)) });
}

/** A button that picks a file. Its size is checked here, as a huge message would just break the connection. */
function fileButton(model, label, accept, use, refuse) {
  const input = h("input", { type: "file", accept, hidden: true });
  input.addEventListener("change", async () => {
    const [file] = input.files;
    const most = model.get("max_file_bytes");
    if (file?.size > most) refuse(`${file.name} is larger than the limit of ${most / 1e6} MB.`);
    else if (file) use(file.name, await file.arrayBuffer());
    input.value = "";
  });
  return h(
    "span",
    { class: "lg-upload" },
    button(label, () => input.click()),
    input,
  );
}

/** Call `redraw` when the element's size or the page's theme changes. Returns a function that stops it. */
function onLookChange(element, redraw) {
  const sizes = new ResizeObserver(() => redraw());
  const themes = new MutationObserver(() => redraw());
  sizes.observe(element);
  themes.observe(document.documentElement, { attributeFilter: ["data-lg-theme"] });
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  return () => [sizes, themes].forEach((observer) => observer.disconnect());
}

/** A list of buttons or links that drops down, and closes when one is used or the focus leaves. */
function menu(label, ...entries) {
  const summary = h("summary", {}, label);
  const details = h("details", { class: "lg-menu" }, summary);
  const close = () => {
    details.open = false;
    summary.focus();
  };
  details.append(h("div", { onclick: close }, ...entries));
  details.addEventListener("keydown", (event) => event.key === "Escape" && close());
  details.addEventListener("focusout", (event) => {
    if (!details.contains(event.relatedTarget) && !details.matches(":hover")) details.open = false;
  });
  return details;
}
