// A plugin for Voila's front end, in the shape of a prebuilt JupyterLab extension.
(() => {
  const root = document.documentElement;
  const dashboard = document.getElementById("lg-dashboard");

  const endLoading = () => document.getElementById("lg-loading")?.remove();

  // How to read and set a widget that holds settings: one of our forms, or a plain control of ipywidgets.
  function asControl(model) {
    if (model.has("items") && model.has("values")) {
      const read = () => model.get("values");
      const write = (values) => {
        for (const [name, value] of Object.entries(values)) {
          if (value !== read()[name]) model.send({ do: "use", name, value });
        }
      };
      return { label: Object.keys(read()).join(), read, write };
    }
    if (!/Slider|Text|Dropdown|Select|Radio|Toggle|Checkbox/.test(model.name)) return null;
    const trait = "index" in model.attributes ? "index" : "value";
    const write = (value) => {
      model.set(trait, value);
      model.save_changes();
    };
    return { label: `${model.name} ${model.get("description")}`, read: () => model.get(trait), write };
  }

  // The dashboard's settings are in its address. A lesson's are carried over when it has to start again.
  async function keepSettings(manager) {
    if (!manager.restoredStatus) await new Promise((resolve) => manager.restored.connect(resolve));
    const { connection } = window.lanegame;
    const controls = new Map();
    for (const id of manager.registeredModels) {
      const control = await manager.get_model(id).then(asControl, () => null);
      if (!control) continue;
      let key = control.label;
      while (controls.has(key)) key += "+";
      controls.set(key, control);
      if (key in connection.carried) control.write(connection.carried[key]);
    }
    connection.settings = () => Object.fromEntries([...controls].map(([key, { read }]) => [key, read()]));
  }

  // An exception in a callback goes to the Output widget that is capturing; with none it would vanish.
  function showStrayErrors(kernel) {
    const capturing = new Set();
    const note = document.getElementById("lg-stray");
    kernel.iopubMessage.connect((_, { header, content }) => {
      const captured = content.data?.state?.msg_id;
      if (captured !== undefined) capturing[captured ? "add" : "delete"](content.comm_id);
      if (header.msg_type !== "error" || capturing.size) return;
      note.querySelector("span").textContent = `${content.ename}: ${content.evalue.slice(0, 300)}`;
      note.hidden = false;
    });
  }

  function whenDrawn(then) {
    const check = () => {
      if (!dashboard.querySelector(".lg-app, .lg-failure, .jupyter-widgets-error-widget")) return;
      observer.disconnect();
      then();
    };
    const observer = new MutationObserver(check);
    observer.observe(dashboard, { childList: true, subtree: true, attributeFilter: ["class"] });
    check();
  }

  let plotly;
  function loadPlotly() {
    return (plotly ??= new Promise(function attempt(resolve) {
      const script = Object.assign(document.createElement("script"), {
        src: window.lanegame.plotlyUrl,
        onload: () => resolve(window.Plotly),
        onerror() {
          script.remove();
          setTimeout(attempt, 2000, resolve);
        },
      });
      document.head.append(script);
    }));
  }
  window.lanegame.loadPlotly = loadPlotly;
  // The road needs no plotly. Any other tab does, and can load it while the kernel is at work.
  if (![null, "start", "road"].includes(new URLSearchParams(location.search).get("tab"))) loadPlotly();

  function fetchPlotlyAhead() {
    if (plotly) return;
    fetch(window.lanegame.plotlyUrl, { priority: "low" })
      .then((response) => response.blob())
      .catch(() => {}); // the plot that needs it will try again
  }

  // Plotly's own extension would bring a second copy of its 5 MB, and throws an error under Voila.
  function figureRenderer(Widget) {
    const mimeType = "application/vnd.plotly.v1+json";
    class Figure extends Widget {
      async renderModel(model) {
        await loadPlotly();
        const figure = structuredClone(model.data[mimeType]);
        const config = { responsive: true, displaylogo: false, showSendToCloud: false };
        this.node.style.height = `${figure.layout?.height ?? 400}px`;
        await window.Plotly.react(this.node, { ...figure, config });
      }
      dispose() {
        window.Plotly?.purge(this.node);
        super.dispose();
      }
    }
    return { safe: true, mimeTypes: [mimeType], defaultRank: 0, createRenderer: () => new Figure() };
  }

  // The manager polls two seconds for a widget, and gives up without a last look. A page that was busy
  // for that long, with plotly for instance, would show an error for a widget that has arrived.
  function lookOnceMore(manager) {
    const poll = manager.get_model.bind(manager);
    manager.get_model = (id) =>
      poll(id).catch((error) => (manager.has_model(id) ? poll(id) : Promise.reject(error)));
  }

  function followTheme() {
    document.body.dataset.jpThemeLight = root.dataset.lgTheme !== "dark";
  }

  function activate(app, { Widget }) {
    followTheme();
    new MutationObserver(followTheme).observe(root, { attributeFilter: ["data-lg-theme"] });
    app.widgetManagerPromise.promise.then((manager) => {
      lookOnceMore(manager);
      if (dashboard) manager.rendermime.latexTypesetter = null; // spares loading MathJax
      manager.rendermime.addFactory(figureRenderer(Widget));
      if (!dashboard) keepSettings(manager);
      showStrayErrors(manager.kernel);
    });
    app.started.then(() => {
      if (!app.widgetManager) return window.lanegame.connection.broke();
      if (!dashboard) return endLoading();
      whenDrawn(() => {
        endLoading();
        fetchPlotlyAhead();
      });
    });
  }

  let shared;
  window._JUPYTERLAB.lanegame = {
    init: (modules) => (shared = modules),
    async get() {
      const lumino = (await Object.values(shared["@lumino/widgets"])[0].get())();
      return () => ({ id: "lanegame:page", autoStart: true, activate: (app) => activate(app, lumino) });
    },
  };
})();
