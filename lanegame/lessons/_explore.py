"""A function with controls for its arguments, and what it draws or prints below them."""

import io
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets
import traitlets
from IPython.display import display

from lanegame._checks import refusal
from lanegame.widgets import Plot
from lanegame.widgets.bundle import bundle
from lanegame.widgets.form.fields import Choice, Field, Slider, Switch
from lanegame.widgets.form.form import Form
from lanegame.widgets.plot.stand_in import display_with_words, in_words


class _Controls(Form):
    _esm = bundle(__file__, "explore.js")
    printed = traitlets.Unicode().tag(sync=True)


class Exploration(ipywidgets.VBox):  # type: ignore[misc]
    """`values` has the present arguments."""

    def __init__(self, function: Callable[..., Any], controls: Mapping[str, Any], height: int | None) -> None:
        super().__init__()
        self._function, self._height = function, height
        self._shown: Any = None
        fields = [replace(field, name=name) for name, field in controls.items() if isinstance(field, Field)]
        self._others = {name: other for name, other in controls.items() if not isinstance(other, Field)}
        self.values = {field.name: field.checked(field.default, field.label) for field in fields}
        self._form = _Controls(fields, self.values, self._change)
        for name, other in self._others.items():
            if not isinstance(other, ipywidgets.ValueWidget):
                raise refusal(name, other, "a slider(), choice(), switch() or upload()")
            self.values[name] = other.value
            other.observe(partial(self._follow, name), "value")
        self._change()

    def _follow(self, name: str, change: Any) -> None:
        self._form.report("")
        self._change(**{name: change.new})

    def _change(self, **changes: Any) -> None:
        values = self.values | changes
        arguments = {
            name: int(v) if isinstance(v, float) and v.is_integer() else v for name, v in values.items()
        }
        with redirect_stdout(io.StringIO()) as printed:
            result = self._function(**arguments)
        if isinstance(result, ipywidgets.Widget):
            self._shown = result
        elif result is not None:
            self._shown = self._shown if isinstance(self._shown, Plot) else Plot(height=self._height)
            self._shown.show(result)
        self.values = values
        with self._form.hold_sync():
            self._form.show(values)
            self._form.printed = printed.getvalue()
        self.children = [self._form, *self._others.values(), *filter(None, [self._shown])]

    def _ipython_display_(self) -> None:
        if isinstance(self._shown, Plot):
            words = self._form.printed + in_words(self._shown.figure_json)
            display_with_words(self._repr_mimebundle_() | {"text/plain": words})
        else:
            display(
                self._repr_mimebundle_() | {"text/plain": "(Run the notebook to use these controls.)"},
                raw=True,
            )


def explore(function: Callable[..., Any], /, *, height: int | None = None, **controls: Any) -> Exploration:
    """Call `function` with the controls' values, now and at each change, and show what it prints and returns.

    It may return a figure, whose `height` is in pixels, or a widget.
    """
    return Exploration(function, controls, height)


def slider(
    label: str, value: float, low: float, high: float, unit: str = "", step: float | None = None
) -> Slider:
    """The unit "%" shows a share of 1. Steps are 1 between whole numbers, 1% for shares, and else 0.1."""
    whole = all(isinstance(number, int) for number in (value, low, high))
    return Slider("", label, value, low, high, step or (0.01 if unit == "%" else 1 if whole else 0.1), unit)


def choice(label: str, options: Mapping[str, str | float]) -> Choice:
    """`options` maps each label to its value. The first is chosen."""
    if not options:
        raise refusal("options", options, "at least one label with its value")
    return Choice("", label, next(iter(options.values())), {value: text for text, value in options.items()})


def switch(label: str, on: bool = False) -> Switch:
    return Switch("", label, on)
