"""A live run as bytes, for a page that draws it. widgets/road/frames.js reads them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._layout import RAMP, cells_of, layout_of
from ._scenario import Scenario
from .live import MEMORY_S, Moment
from .units import CELL_M

# `state` is the speed, plus 16 × (lane + 1), plus 128 while it is made to stand. A ramp is lane -1.
_VEHICLE = np.dtype([("id", "<u4"), ("cell", "<u2"), ("group", "u1"), ("state", "u1")])
_PAYMENT = np.dtype([("a", "<u4"), ("b", "<u4"), ("income_a", "<f4"), ("income_b", "<f4")])
_EMPTY = 255


def layout(scenario: Scenario) -> dict[str, Any]:
    """What a page must know to place the bytes. Stretches are [first cell, cell after the last].

    `closed` has each lane's stretches, with the dead ends that closures leave. `ramps` lie beside lane 0.
    """
    top = layout_of(scenario).top
    return {
        "cells": cells_of(scenario),
        "cell_m": CELL_M,
        "lanes": scenario.lanes,
        "closed": [_stretches(lane == 0) for lane in top[: scenario.lanes]],
        "ramps": _stretches(top[RAMP] > 0) if scenario.ramps else [],
        "ring": scenario.inflow is None,
        "top_kmh": scenario.v_max_kmh,
        "memory_s": min(max(cells_of(scenario) // 2, 60), MEMORY_S),  # a short road's waves stay steep
    }


def _stretches(cells: NDArray[np.bool_]) -> list[list[int]]:
    edges = np.flatnonzero(np.diff(cells, prepend=False, append=False))
    stretches: list[list[int]] = edges.reshape(-1, 2).tolist()
    return stretches


def vehicle_bytes(moment: Moment, group_of_class: NDArray[np.uint8]) -> bytes:
    road = moment.road
    packed = np.empty(len(road.id), _VEHICLE)
    packed["id"], packed["cell"], packed["group"] = road.id, road.cell, group_of_class[road.driver]
    packed["state"] = road.speed + 16 * (road.lane - RAMP) + 128 * (road.held > 0)
    return packed.tobytes()


def payment_bytes(moment: Moment) -> bytes:
    games = moment.road.games
    return bytes(games[games["traded"]][list(_PAYMENT.names or ())].astype(_PAYMENT))


def speed_bytes(field_rows: Iterable[NDArray[np.float32]]) -> bytes:
    """Whole km/h, a byte for each cell."""
    return bytes(np.fmin(np.array(list(field_rows)) + 0.5, _EMPTY).astype(np.uint8))
