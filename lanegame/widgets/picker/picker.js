// The first rows of an upload, with a list of roles, and perhaps of units, above each column.
import { button, h } from "../dom.js";
import { errorLine, watch } from "../component.js";
import { send } from "../delivery.js";
import "./picker.css";

function list(label, options, value, use, attributes = {}) {
  const entries = options.map(([key, text]) => h("option", { value: key, selected: key === value }, text));
  const onchange = ({ target }) => use(target.value);
  return h("select", { "aria-label": label, onchange, ...attributes }, ...entries);
}

function unitList(column, options, tell) {
  if (!column.units) return "";
  const name = `${column.role}_unit`;
  const label = `Unit of column ${column.letter}`;
  const units = column.units.map((unit) => [unit, unit]);
  if (column.stated) return list(label, units, "", null, { disabled: true, title: "The heading says so" });
  const use = (value) => tell({ do: "option", name, value });
  return list(label, [["", "Unit?"], ...units], options[name], use, { "data-asked": !options[name] });
}

function preview({ columns, options }, tell) {
  const row = (tag, content, attributes) =>
    h("tr", {}, ...columns.map((c) => h(tag, { "data-used": Boolean(c.role), ...attributes }, ...content(c))));
  const lists = (column) => [
    list(
      `Role of column ${column.letter}`,
      [...column.roles, ...(column.more ?? [])],
      column.role,
      (role) => tell({ do: "role", index: column.index, role }),
      { "data-asked": column.asked },
    ),
    unitList(column, options, tell),
  ];
  const heading = (column) => [h("div", { title: column.heading }, h("b", {}, column.letter), column.heading)];
  const rows = columns[0].cells.map((_, k) => row("td", (column) => [h("div", {}, column.cells[k])]));
  return h(
    "table",
    {},
    h("thead", {}, row("td", lists), row("th", heading, { scope: "col" })),
    h("tbody", {}, ...rows),
  );
}

function detectorOptions(most, options, tell) {
  const counts = Array.from({ length: most }, (_, k) => [`${k + 1}`, `${k + 1}`]);
  const lanes = list(
    "Lanes counted",
    [["", "As the file says, or 1"], ...counts],
    `${options.lanes ?? ""}`,
    (value) => tell({ do: "option", name: "lanes", value: value && Number(value) }),
  );
  const skip = h("input", {
    type: "checkbox",
    "aria-label": "Skip incomplete rows",
    checked: Boolean(options.skip_incomplete),
    onchange: () => tell({ do: "option", name: "skip_incomplete", value: skip.checked }),
  });
  return [h("label", {}, "Lanes counted", lanes), h("label", {}, skip, "Skip incomplete rows")];
}

/** Scroll to the columns that are asked about, or else to those in use: to the first, and as many more as fit. */
function reveal(scroller) {
  const cells = ["td:has([data-asked]:first-child)", "thead td[data-used]"]
    .map((selector) => [...scroller.querySelectorAll(selector)])
    .find((found) => found.length);
  if (!cells) return;
  const end = cells.at(-1).offsetLeft + cells.at(-1).offsetWidth;
  scroller.scrollLeft = Math.min(cells[0].offsetLeft, end - scroller.clientWidth);
}

function render({ model, el }) {
  const tell = async (message) => {
    el.setAttribute("aria-busy", "true");
    await send(model, message);
    el.removeAttribute("aria-busy");
  };
  const title = h("h2");
  const settings = h("div", { class: "lg-row lg-picker-options" });
  const message = h("p", { role: "status" });
  const scroller = h("div", { class: "lg-picker-rows", tabindex: 0, role: "region", "aria-label": "First rows" });
  const notes = h("div", { class: "lg-picker-notes", tabindex: 0, role: "note" });
  const fold = (folded) => {
    scroller.hidden = settings.hidden = folded;
    toggle.textContent = folded ? "Show columns" : "Hide columns";
  };
  const toggle = button("", () => fold(!scroller.hidden), { class: "lg-quiet" });
  const close = button("Close file", () => tell({ do: "close" }), { class: "lg-quiet" });
  el.classList.add("lg", "lg-card", "lg-picker");
  el.append(
    h("div", { class: "lg-picker-head" }, title, settings, h("span", {}, toggle, close)),
    message,
    errorLine(model),
    scroller,
    notes,
  );

  let upload;
  watch(model, ["shown"], () => {
    const shown = model.get("shown");
    el.dataset.state = shown.state ?? "closed";
    if (!shown.state) return;
    const focused = el.contains(document.activeElement) && document.activeElement.ariaLabel;
    const [read, rows] = [shown.state === "read", shown.columns.length > 0];
    const outcome = { read: `: ${shown.message} read`, question: "", refused: " was not read" };
    title.textContent = shown.file + outcome[shown.state];
    message.textContent = read ? "" : shown.message;
    message.className = shown.state === "refused" ? "lg-error" : "lg-picker-question";
    scroller.replaceChildren(rows ? preview(shown, tell) : "");
    const lanes = rows && model.get("max_lanes");
    settings.replaceChildren(...(lanes ? detectorOptions(lanes, shown.options, tell) : []));
    notes.replaceChildren(...shown.notes.map((note) => h("p", { class: "lg-caption" }, note)));
    toggle.hidden = !rows;
    if (focused) [...el.querySelectorAll("[aria-label]")].find((e) => e.ariaLabel === focused)?.focus();
    if (upload !== shown.upload) {
      upload = shown.upload;
      fold(!rows);
      reveal(scroller);
      el.scrollIntoView({ block: "nearest" });
    }
  });
}

export default { render };
