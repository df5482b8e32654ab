"""A short road as text: a line for each lane, a dot for an empty cell, a digit for a vehicle's speed."""

import numpy as np

from lanegame._checks import refusal

from ._population import add
from ._road import Road, cells_of
from ._scenario import Scenario
from .units import CELL_KM, JAM_DENSITY, KMH_PER_CELL


def scenario_for(picture: str, scenario: Scenario) -> Scenario:
    """The scenario with the picture's length, lanes and density, and no warm-up."""
    v_max = round(scenario.v_max_kmh / KMH_PER_CELL)
    lines = picture.split() if isinstance(picture, str) else []
    marks = "".join(lines)
    if (
        len(lines) not in (1, 2)
        or len(lines[0]) != len(lines[-1])
        or set(marks) - set(".012345678"[: v_max + 2])
    ):
        raise refusal(
            "picture", picture, f"one or two equally long lines of dots and digits from 0 to {v_max}"
        )
    density = JAM_DENSITY * (1 - marks.count(".") / len(marks))
    return scenario.replace(length_km=len(lines[0]) * CELL_KM, lanes=len(lines), density=density, warmup=0)


def place(road: Road, picture: str) -> None:
    marks = np.array([list(line) for line in picture.split()])
    lanes, cells = np.nonzero(marks != ".")
    road.status.vehicles = road.status.next_id = 0
    speeds = marks[lanes, cells].astype(int)
    add(road, lanes, cells, speeds)
    if speeds.sum() > len(speeds):
        road.status.mean_speed_kmh = speeds.mean() * KMH_PER_CELL


def picture_of(road: Road, scenario: Scenario) -> str:
    count = road.status.vehicles
    marks = np.full((scenario.lanes, cells_of(scenario)), ".")
    marks[road.lane[:count], road.cell[:count]] = road.speed[:count].astype(str)
    return "\n".join("".join(line) for line in marks)
