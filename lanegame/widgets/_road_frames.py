"""What the live road sends to the browser: vehicles and speeds as bytes, and the figures beside them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lanegame.plots._theme import OTHER_COLOURS, class_colour, class_label, money, signed
from lanegame.traffic import Scenario
from lanegame.traffic import _road as rows
from lanegame.traffic._live import LiveRun, Moment
from lanegame.traffic._results import rates
from lanegame.traffic._units import KMH_PER_CELL

# road_draw.js reads these. `state` is the speed, plus 16 in lane 1, plus 32 while it is made to stand.
_VEHICLE = np.dtype([("id", "<u4"), ("cell", "<u2"), ("group", "u1"), ("state", "u1")])
_PAYMENT = np.dtype([("a", "<u4"), ("b", "<u4"), ("income_a", "<f4"), ("income_b", "<f4")])
_EMPTY = 255
_MOST_GROUPS = 5
_MARKS = ("diamond", "plain", "hollow", "dot", "bar")


class Groups(NamedTuple):
    """The classes as the page tells them apart: one by one, or by what they declare if there are many."""

    legend: list[dict[str, str]]
    of_class: NDArray[np.uint8]


def groups_of(scenario: Scenario) -> Groups:
    classes = scenario.classes
    if len(classes) <= _MOST_GROUPS:
        marks = dict(zip(("high", "low", "ntv"), _MARKS, strict=False))
        spare = iter(mark for mark in _MARKS if mark not in [marks.get(driver.name) for driver in classes])
        legend = [
            {
                "label": class_label(d.name),
                "colour": class_colour(d.name, k),
                "mark": marks.get(d.name) or next(spare),
            }
            for k, d in enumerate(classes)
        ]
        return Groups(legend, np.arange(len(classes), dtype=np.uint8))
    declared = np.array([driver.declares for driver in classes])
    tops = np.unique(np.quantile(declared, [0.25, 0.5, 0.75, 1], method="lower"))
    of_class = np.searchsorted(tops, declared).astype(np.uint8)
    legend = []
    for k, top in enumerate(tops):
        least = declared[of_class == k].min()
        label = f"Declare {top:g}" if least == top else f"Declare {least:g}–{top:g}"
        legend.append({"label": label, "colour": OTHER_COLOURS[k], "mark": _MARKS[k]})
    return Groups(legend, of_class)


def vehicle_bytes(moment: Moment, groups: Groups) -> bytes:
    road = moment.road
    packed = np.empty(len(road.id), _VEHICLE)
    packed["id"], packed["cell"], packed["group"] = road.id, road.cell, groups.of_class[road.driver]
    packed["state"] = road.speed + 16 * road.lane + 32 * (road.held > 0)
    return packed.tobytes()


def payment_bytes(games: NDArray[np.void]) -> bytes:
    return bytes(games[games["traded"]][list(_PAYMENT.names or ())].astype(_PAYMENT))


def speed_bytes(field_rows: Iterable[NDArray[np.float32]]) -> bytes:
    """Whole km/h, a byte for each cell."""
    return bytes(np.fmin(np.array(list(field_rows)) + 0.5, _EMPTY).astype(np.uint8))


def figures(runs: list[LiveRun], groups: Groups) -> dict[str, Any]:
    """The table by class and the sentence, as texts."""
    count, now = len(groups.legend), runs[0].now().road
    members = groups.of_class[now.driver]
    cars = np.bincount(members, minlength=count)
    speed_now = np.bincount(members, now.speed * KMH_PER_CELL, count) / np.where(cars, cars, np.nan)
    membership = np.eye(count)[groups.of_class]
    ledgers = [run.ledger() @ membership for run in runs]
    means = [rates(ledger, np.zeros(count)) for ledger in ledgers]
    columns = [
        [str(n) for n in cars],
        [_shown(speed, "{:.0f}") for speed in speed_now],
        *([_shown(speed, "{:.1f}") for speed in mean["speed_kmh"]] for mean in means),
        ["–" if np.isnan(income) else signed(income) for income in means[0]["income_usd_h"]],
    ]
    return {"rows": list(zip(*columns, strict=True)), "sentence": _sentence(runs, ledgers)}


def _shown(value: float, form: str) -> str:
    return "–" if np.isnan(value) else form.format(value)


def _sentence(runs: list[LiveRun], ledgers: list[NDArray[np.float64]]) -> str:
    run, totals = runs[0], [ledger.sum(axis=1) for ledger in ledgers]
    if not totals[0][rows.SECONDS]:
        return "Nobody has driven with these settings yet."
    speeds = [total[rows.DISTANCE] * KMH_PER_CELL / max(total[rows.SECONDS], 1) for total in totals]
    text = f"Dark is slow. In the last {run.measured_s:,} s, traffic averaged {speeds[0]:.1f} km/h"
    text += f" (twin: {speeds[1]:.1f})" if len(runs) > 1 else ""
    games, trades = totals[0][rows.GAMES] / 2, totals[0][rows.TRADES] / 2
    text += f", and {trades:,.0f} of {games:,.0f} contested gaps were sold." if games else "."
    if (take := -totals[0][rows.INCOME]) > 1e-6:
        text += f" The road operator took {money(take)}."
    if run.scenario.inflow is not None:
        text += f" Queuing to enter: {run.queue:,}."
    return text
