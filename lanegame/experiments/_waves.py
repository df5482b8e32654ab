"""The paper's shock-wave experiment."""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lanegame._checks import refusal
from lanegame.traffic import Scenario, simulate
from lanegame.traffic._units import CELL_KM

from ._designs import Values
from ._intervals import over_seeds
from ._plan import SEEDS, check_size, seeds_for, split_options, with_progress
from ._sweep import cells
from ._wave_measures import Field, blocks, severity, wave_speed

RING_KM = 4.5
WAVE_DENSITIES, WAVE_PENETRATIONS = (13.3, 33.3), (1, 0)
_MEASURES = ["speed_kmh", "severity_kmh", "wave_speed_kmh"]
_PICTURE_ROWS, _PICTURE_COLUMNS = 360, 120


@dataclass(frozen=True, eq=False)
class ShockWaves:
    """`table` has each case's mean speed, severity and wave speed, with 95% intervals over the seeds.

    Severity is the standard deviation of the mean speed on stretches of 150 m. The wave speed is that of the
    strongest pattern, negative against the traffic. `speeds` is the first seed's space-time diagram.
    """

    table: pd.DataFrame
    speeds: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        return self.table.to_html(float_format="{:.2f}".format, index=False)


def shock_waves(
    scenario: Scenario | None = None,
    *,
    density: Values = WAVE_DENSITIES,
    penetration: Values = WAVE_PENETRATIONS,
    seeds: int | Iterable[int] = SEEDS,
    progress: bool = True,
) -> ShockWaves:
    """Waves with and without trading, by default for one hour on the paper's ring of 4.5 km."""
    seeds, _, _ = split_options({"seeds": seeds})
    tally = WaveTally(
        Scenario(length_km=RING_KM) if scenario is None else scenario, seeds, density, penetration
    )
    with_progress(tally.filling(), len(tally.scenarios), progress)
    return tally.table()


class WaveTally:
    """Like `Tally`. These runs record every second, so they are neither cached nor run side by side."""

    def __init__(
        self,
        scenario: Scenario,
        seeds: int | Iterable[int],
        density: Values = WAVE_DENSITIES,
        penetration: Values = WAVE_PENETRATIONS,
    ) -> None:
        self.cells, self.done = cells(scenario, penetration=penetration, density=density), 0
        if scenario.inflow is not None:
            raise refusal("inflow", scenario.inflow, "None, because waves are measured on a ring")
        listed = seeds_for(scenario, seeds)
        check_size(len(listed) * len(self.cells))
        self.scenarios = [cell.scenario.replace(seed=seed) for seed in listed for cell in self.cells]
        self._values = np.full((len(self.scenarios), len(_MEASURES)), np.nan)
        self._pictures: list[pd.DataFrame] = []

    def filling(self) -> Generator[None]:
        for index, scenario in enumerate(self.scenarios):
            result = simulate(scenario, record="speed_field")
            speeds = result.speed_field()
            self._values[index] = result.speed_kmh, severity(speeds), wave_speed(speeds)
            if index < len(self.cells):
                self._pictures.append(pd.DataFrame({**self.cells[index].labels, **_picture(speeds)}))
            self.done += 1
            yield

    def table(self) -> ShockWaves:
        labels = pd.DataFrame([cell.labels for cell in self.cells] * (len(self.scenarios) // len(self.cells)))
        rows = labels.join(pd.DataFrame(self._values, columns=_MEASURES))
        table = over_seeds(rows, list(labels.columns), _MEASURES)
        table["seeds"] = np.bincount(np.arange(self.done) % len(self.cells), minlength=len(self.cells))
        empty = pd.DataFrame(columns=[*labels.columns, "time_s", "position_km", "speed_kmh"])
        return ShockWaves(table, pd.concat(self._pictures or [empty], ignore_index=True))


def _picture(speeds: Field) -> dict[str, np.ndarray]:
    seconds, width = math.ceil(len(speeds) / _PICTURE_ROWS), math.ceil(speeds.shape[1] / _PICTURE_COLUMNS)
    means = blocks(speeds, seconds, width)
    row, column = np.indices(means.shape).reshape(2, -1) + 0.5
    return {
        "time_s": row * seconds,
        "position_km": (column * width * CELL_KM).round(4),
        "speed_kmh": means.ravel().astype(float).round(),
    }
