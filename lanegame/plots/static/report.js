// FIGURES maps each experiment to its panels in each view, keyed by the values of the options it has.
const CONFIG = { displaylogo: false, showSendToCloud: false, typesetMath: false, responsive: true, modeBarButtons: [["toImage"]] };

function draw() {
  const view = {
    measure: document.querySelector("[name=measure]:checked").value,
    relative: String(document.querySelector("[name=relative]").checked),
  };
  for (const part of document.querySelectorAll("[data-measure]")) part.hidden = part.dataset.measure !== view.measure;
  const size = 0.88 * parseFloat(getComputedStyle(document.body).fontSize);
  for (const [name, { options, views }] of Object.entries(FIGURES)) {
    const panels = views[options.map((option) => view[option]).join()];
    document.querySelectorAll(`#${name} figure`).forEach((figure, k) => {
      if (figure.shown === panels[k]) return;
      const { data, layout } = structuredClone((figure.shown = panels[k]));
      figure.querySelector("h3").textContent = layout.title.text;
      figure.querySelector("figcaption").textContent = layout.meta.caption;
      const margin = { ...layout.margin, t: layout.meta.top ?? 10 };
      const look = { ...layout, title: undefined, margin, font: { ...layout.font, size }, dragmode: false };
      Plotly.react(figure.querySelector(".graph"), data, look, CONFIG);
    });
  }
}

document.querySelector(".views").addEventListener("change", draw);
draw();
