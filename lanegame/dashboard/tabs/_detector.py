"""The tab "Real data"."""

import functools
import math
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Any

from lanegame import experiments, files, plots
from lanegame.dashboard._layout import Widget, beside, box, markup, table
from lanegame.dashboard._panel import Panel
from lanegame.dashboard._stages import Stage, Stages, at_once, waiting
from lanegame.files.units import CHOICES, UnitsNeeded
from lanegame.traffic import Scenario
from lanegame.traffic.parameters import scenario_source
from lanegame.widgets import Plot
from lanegame.widgets.form.fields import Button, Choice, Heading, Switch, Upload, Whole

from ._road_settings import FIELDS as ROAD_FIELDS

if TYPE_CHECKING:
    import pandas as pd

    from lanegame.experiments import DetectorFit

_MODEL = ("slowdown", "v_max_kmh", "braking_rule")
_READING = ("density_unit", "speed_unit", "flow_unit", "lanes", "skip_incomplete")
_INVITATION = (
    "<h2>Does the model look like a real road?</h2>"
    "<p>Upload a detector's table with any two of flow, speed and density, as CSV or xlsx. Its readings are "
    "laid over the simulated diagrams, and the model's slow-downs, top speed and following rule are fitted "
    "to them. With no file to hand, try the simulated sample.</p>"
)
_LIVE_ROAD_KM = 4.5


class DetectorPanel(Panel):
    title = "Real data"
    fields = (
        Switch("sample", "Use a simulated sample", False),
        *(
            Choice(f"{name}_unit", f"Unit of {name}", "", {"": "Choose…"} | {unit: unit for unit in units})
            for name, units in CHOICES.items()
        ),
        Whole("lanes", "Lanes counted", 1, 1, 20),
        Switch("skip_incomplete", "Skip incomplete rows", False),
        *(field for field in ROAD_FIELDS if field.name in _MODEL),
    )
    _file: tuple[str, bytes] | None = None
    _readings: "pd.DataFrame | None" = None
    _asked: tuple[str, ...] = ()  # the quantities whose units the file does not state
    _problem = ""
    _reads = 0

    def build(self) -> Widget:
        self._diagrams = {
            show: Plot(waiting(f"{show.title()} against density")) for show in ("flow", "speed")
        }
        self._bias, self._verdict = Plot(), markup("lg-card lg-verdict-card")
        self._stages = Stages(self, self._draw)
        self._show_verdict()
        controls = self.form(
            Upload("upload", "Upload readings (CSV or xlsx)…", self._upload),
            *_READING,
            "sample",
            Heading("model", "The model (dashed line)"),
            *_MODEL,
            Button("adopt", "Set these to the best fit", lambda: self.change(**self._fitted())),
            Button("open", "Open the fit on the live road", self._open_road, primary=True),
        )
        column = box("lg-stack", controls, self._stages.status)
        return beside(column, *self._diagrams.values(), self._verdict, self._bias, style="lg-detector-tab")

    def hidden(self) -> Iterable[str]:
        if self.settings["sample"] or not self._file:
            yield from _READING
        else:
            yield from (f"{name}_unit" for name in CHOICES if name not in self._asked)
        if not self._fit():
            yield from ("adopt", "open")

    def refresh(self, changed: set[str]) -> None:
        from lanegame.experiments.detectors.fit import FIT_STAGES, fit_work

        if changed - set(_MODEL):
            self._read()
        model, readings = self._model(), self._readings
        diagram = at_once(lambda: experiments.model_diagram(model))
        stages = [Stage("model", "Running the model", model, diagram)]
        if readings is not None and not self._problem:
            stages.append(Stage("fit", "Fitting", self._reads, lambda: fit_work(readings), FIT_STAGES))
        self._stages.run(*stages)
        if changed - set(_MODEL):
            self._stages.redraw("model")
            self.update_forms()

    def python(self) -> str:
        lines = [
            "import lanegame as lg",
            "",
            f"model = lg.experiments.model_diagram({scenario_source(self._model())})",
        ]
        shown = ["model"]
        if self._readings is not None:
            source = "lg.experiments.simulated_detector()"
            if self._file and not self.settings["sample"]:
                options = "".join(f", {name}={value!r}" for name, value in self._options().items())
                source = f"lg.files.read_detector({self._file[0]!r}{options})"
            lines.append(f"readings = {source}")
            shown.append("readings")
            if not self._problem:
                lines += [
                    "fit = lg.experiments.fit_detector(readings)",
                    "print(fit, fit.finalists, sep='\\n')",
                ]
                shown.append("fit")
        diagram = f"lg.plots.detector_diagram({', '.join(shown)}, show=show)"
        lines.append(f"figures = [{diagram} for show in ('flow', 'speed')]")
        return "\n".join(lines + ["figures.append(lg.plots.fit_bias(fit))"] * ("fit" in shown))

    def _model(self) -> Scenario:
        return Scenario(**{name: self.settings[name] for name in _MODEL})

    def _fit(self) -> "DetectorFit | None":
        current = "_stages" in vars(self) and self._stages.is_current("fit")
        return self._stages.results["fit"] if current else None

    def _fitted(self) -> dict[str, Any]:
        if not (fit := self._fit()):
            raise ValueError("There is no fit yet.")
        return {name: getattr(fit.scenario, name) for name in _MODEL}

    def _open_road(self) -> None:
        self.host.open_road(Scenario(length_km=_LIVE_ROAD_KM, **self._fitted()))

    def _upload(self, name: str, data: bytes) -> None:
        """What was said of the last file is forgotten, so that no unit carries over unnoticed."""
        self._file, self._asked = (name, data), ()
        self.settings = self.settings | {key: self.defaults()[key] for key in (*_READING, "sample")}
        self.refresh({"sample"})
        self.host.settings_changed()

    def _options(self) -> dict[str, Any]:
        names = [*(f"{quantity}_unit" for quantity in self._asked), "lanes", "skip_incomplete"]
        return {name: self.settings[name] for name in names if self.settings[name] != ""}

    def _read(self) -> None:
        from lanegame.experiments.detectors.fit import usable_readings

        self.cancel()
        self._readings, self._problem, self._reads = None, "", self._reads + 1
        if self.settings["sample"]:
            self._readings = _sample()
        elif self._file:
            name, data = self._file
            try:
                self._readings = files.read_detector(data, **self._options())
                usable_readings(self._readings)
            except UnitsNeeded as needed:
                self._asked = self._asked or needed.quantities
                missing = " and of ".join(needed.quantities)
                self._problem = f"{name} does not state its units. Choose the unit of {missing}."
            except ValueError as error:
                self._problem = f"{name}: {error}"

    def _draw(self, name: str) -> None:
        import pandas as pd

        model, fit = self._stages.results["model"], self._fit()
        series = {"model": model, "readings": self._readings, "best fit": fit.diagram if fit else None}
        drawn = pd.concat({k: v for k, v in series.items() if v is not None}, names=["series"]).droplevel(1)
        for show, plot in self._diagrams.items():
            plot.show(plots.detector_diagram.spec(model, self._readings, fit, show), drawn)
        self._show_verdict()
        if name == "fit":
            self.update_forms()

    def _show_verdict(self) -> None:
        fit, notes = self._fit(), [] if self._readings is None else self._readings.attrs["notes"]
        if fit:
            self._bias.show(plots.fit_bias.spec(fit), fit.bands)
            text = _fit_in_words(fit)
        elif self._problem:
            text = f"<h2>Before the fit</h2><p class=lg-error role=alert>{escape(self._problem)}</p>"
        else:
            text = _INVITATION if self._readings is None else "<h2>The best fit</h2><p>Being computed…</p>"
        self._verdict.value = text + "".join(f"<p class=lg-caption>{escape(note)}</p>" for note in notes)
        self._bias.layout.display = None if fit else "none"
        (self._verdict.remove_class if fit else self._verdict.add_class)("lg-wide")


@functools.cache
def _sample() -> "pd.DataFrame":
    return experiments.simulated_detector()


def _fit_in_words(fit: "DetectorFit") -> str:
    from lanegame.experiments.detectors.fit import parameters_in_words

    rival = fit.finalists.iloc[1]
    runner_up = Scenario(**{name: rival[name] for name in _MODEL})
    rows = [
        ["The best fit", f"{fit.error_kmh:.1f}"],
        [f"Next best: {parameters_in_words(runner_up)}", f"{rival['error_kmh']:.1f}"],
        ["The paper's parameters", f"{fit.default_error_kmh:.1f}"],
        [
            "The readings' own scatter, which no curve removes",
            "too few" if math.isnan(fit.scatter_kmh) else f"{fit.scatter_kmh:.1f}",
        ],
    ]
    words = parameters_in_words(fit.scenario)
    return (
        f"<h2>The best fit to {fit.readings:,} readings</h2>"
        f"<p class=lg-verdict>{escape(words[0].upper() + words[1:])}.</p>"
        + table(["Root-mean-square error in speed", "km/h"], rows, "Errors of the fit")
    )
