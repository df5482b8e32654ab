"""A run as the live road needs it: step by step, with a short memory and a script of all that was done."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lanegame.games import LaneChangeGame

from . import _road as rows
from ._plain_step import road_game
from ._recorder import Columns, game_columns, joined, speed_row, stamped, vehicle_columns
from ._results import class_ledger
from ._road import Road
from ._scenario import SCENARIO_FIELDS, Scenario
from ._simulation import Simulation

MEMORY_S = 300
_MEMORY_ROWS = 200_000  # vehicles × seconds, which shortens the memory of a long, full road


class Moment(NamedTuple):
    time: int
    scenario: Scenario
    road: Road  # only its vehicles and games are copies

    def game(self, index: int) -> LaneChangeGame:
        entry = self.road.games[index]
        speeds = int(entry["v1_a"]), int(entry["v2_a"]), int(entry["v1_b"]), int(entry["v2_b"])
        return road_game(self.scenario, entry["class_a"], entry["class_b"], speeds, entry["v_e"])


class _Count(NamedTuple):
    vehicles: int


class LiveRun(Simulation):
    """Shows the end of its warm-up too, so that there is a past to draw at time 0."""

    def __init__(self, scenario: Scenario) -> None:
        shown = min(scenario.warmup, MEMORY_S)
        super().__init__(scenario.replace(warmup=scenario.warmup - shown))
        self._scenario, self._start = scenario, self._start + shown
        self._first_scenario = scenario
        self._script: list[tuple[int, str]] = []
        self.moments: deque[Moment] = deque()
        self.field: deque[NDArray[np.float32]] = deque(maxlen=MEMORY_S)
        self._remember()
        for _ in range(shown):
            self.tick()

    def tick(self) -> None:
        if self.time == 0 and self._measured_from < self._start:
            self._restart_measures()  # from here on, the means are those of a plain Simulation
        self._advance(1)
        self._remember()

    def become(self, scenario: Scenario) -> None:
        changes = differences(scenario, self.scenario)
        if changes:
            self.update(**changes)
            self._script.append((self.time, f"update({arguments(changes)})"))

    def stop(self, vehicle: int) -> None:
        self.brake(vehicle)
        self._script.append((self.time, f"brake({vehicle})"))

    @property
    def queue(self) -> int:
        return int(self._road.status.queue)

    @property
    def measured_s(self) -> int:
        return int(self._road.status.step) - self._measured_from

    def ledger(self) -> NDArray[np.float64]:
        return class_ledger(self._road)

    def wallet(self, slot: int) -> float:
        return float(self._road.ledger[rows.INCOME, slot])

    def trajectories(self) -> Columns:
        return joined(stamped(m.time, vehicle_columns(m.road, m.scenario)) for m in self.moments)

    def games(self) -> Columns:
        return joined(stamped(m.time, game_columns(m.road.games, m.scenario)) for m in self.moments)

    def source(self, name: str) -> str:
        """Python that repeats this run up to now."""
        lines, time = [f"{name} = lg.Simulation({scenario_source(self._first_scenario)})"], 0
        for when, action in self._script:
            lines.append(f"{name}.step({when - time}).{action}")
            time = when
        return "\n".join([*lines, f"{name}.step({self.time - time})", f"print({name}.result().summary())"])

    def _logs_games(self) -> bool:
        return True

    def now(self) -> Moment:
        """The road as it stands, which may be a changed one with no step made yet."""
        road, count = self._road, int(self._road.status.vehicles)
        copies = {name: getattr(road, name)[:count].copy() for name in rows.VEHICLE_ARRAYS}
        copy = road._replace(**copies, games=road.games[: road.status.games].copy(), status=_Count(count))
        return Moment(self.time, self._scenario, copy)

    def _remember(self) -> None:
        self.field.append(speed_row(self._road, self._scenario))
        self.moments.append(self.now())
        while len(self.moments) > min(MEMORY_S, _MEMORY_ROWS // max(self._road.status.vehicles, 1)):
            self.moments.popleft()


def differences(scenario: Scenario, other: Scenario) -> dict[str, Any]:
    return {n: getattr(scenario, n) for n in SCENARIO_FIELDS if getattr(scenario, n) != getattr(other, n)}


def arguments(values: dict[str, Any]) -> str:
    """Scenario parameters as Python source, for code that has done `import lanegame as lg`."""

    def source(name: str, value: Any) -> str:
        if name == "classes":
            return "[\n" + "".join(f"    lg.{driver!r},\n" for driver in value) + "]"
        return repr(value)

    return ", ".join(f"{name}={source(name, value)}" for name, value in values.items())


def scenario_source(scenario: Scenario) -> str:
    return f"lg.Scenario({arguments(differences(scenario, Scenario()))})"
