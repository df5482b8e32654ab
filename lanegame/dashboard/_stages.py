"""A tab's results, computed one after another in the background, and only when they are out of date."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from html import escape
from typing import Any, TypeVar

from lanegame.plots.theme import Spec, axis, layout
from lanegame.widgets import Plot

from ._layout import Widget, markup
from ._limits import in_classroom
from ._panel import Panel

T = TypeVar("T")


@dataclass(frozen=True)
class Stage:
    """`work` yields about `steps` times and returns the result, which holds for as long as `inputs` do."""

    name: str
    label: str
    inputs: object
    work: Callable[[], Generator[None, None, Any]]
    steps: int = 1
    cards: Sequence[Widget] = ()  # dimmed while they show an earlier result


class Stages:
    """Calls `draw(name)` when a result arrives in `results`. `status` is a widget that shows the progress."""

    def __init__(self, panel: Panel, draw: Callable[[str], None]) -> None:
        self.status = markup("lg-working")
        self.results: dict[str, Any] = {}
        self._panel, self._draw = panel, draw
        self._inputs: dict[str, object] = {}
        self._wanted: dict[str, object] = {}
        self._drawing = threading.Lock()

    def run(self, *stages: Stage) -> None:
        self._panel.cancel()
        self._wanted = {stage.name: stage.inputs for stage in stages}
        self.results = {name: result for name, result in self.results.items() if name in self._wanted}
        due = [stage for stage in stages if not self.is_current(stage.name)]
        for stage in stages:
            for card in stage.cards:
                _dim(card, stage in due)
        self._show_progress(due[0].label if due else "", 0)
        if due:
            self._panel.in_background(self._work(due), self._show)

    def is_current(self, name: str) -> bool:
        return name in self.results and self._inputs[name] == self._wanted[name]

    def redraw(self, *names: str) -> None:
        with self._drawing:
            for name in names:
                if name in self.results:
                    self._draw(name)

    def _work(self, due: list[Stage]) -> Iterator[tuple[str, float, list[tuple[Stage, Any]]]]:
        """Every report carries all results so far, because a job may skip some reports."""
        finished: list[tuple[Stage, Any]] = []
        try:
            for stage in due:
                with closing(stage.work()) as work:
                    for step in range(1, 2**31):
                        try:
                            next(work)
                        except StopIteration as end:
                            finished = [*finished, (stage, end.value)]
                            break
                        yield stage.label, step / stage.steps, finished
                yield (due[len(finished)].label if len(finished) < len(due) else ""), 0, finished
        except Exception:
            self._show_progress("", 0)
            raise

    def _show(self, report: tuple[str, float, list[tuple[Stage, Any]]]) -> None:
        label, share, finished = report
        for stage, result in finished:
            if not self.is_current(stage.name):
                self._inputs[stage.name], self.results[stage.name] = stage.inputs, result
                self.redraw(stage.name)
                for card in stage.cards:
                    _dim(card, False)
        self._show_progress(label, share)

    def _show_progress(self, label: str, share: float) -> None:
        bar = f"<label>{escape(label)}…<progress value={min(share, 1):.3f}></progress></label>"
        self.status.value = bar if label else ""


def _dim(card: Widget, stale: bool) -> None:
    if isinstance(card, Plot):  # anywidget ignores classes that change once it is on the page
        card.stale = stale
    else:
        (card.add_class if stale else card.remove_class)("lg-stale")


def at_once(compute: Callable[[], T]) -> Callable[[], Generator[None, None, T]]:
    """A quick computation as a stage's work."""

    def work() -> Generator[None, None, T]:
        yield from ()
        return compute()

    return work


def waiting(title: str) -> Spec:
    """What a plot shows until its first result."""
    blank = axis(visible=False)
    return {"data": [], "layout": layout(title, "Being computed…", blank, blank)}


def workers() -> int | None:
    return 1 if in_classroom() else None
