"""The paper's shock-wave experiment."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lanegame.sweeps.axes import cells
from lanegame.sweeps.intervals import over_seeds
from lanegame.sweeps.plan import SEEDS, check_size, seeds_for, split_options, with_progress
from lanegame.traffic import Scenario
from lanegame.traffic.waves import (
    check_measurable,
    picture,
    sampled_speeds,
    severity,
    wave_speed,
)

from .designs import Values

RING_KM = 4.5
WAVE_DENSITIES, WAVE_PENETRATIONS = (13.3, 33.3), (1, 0)
_MEASURES = ["speed_kmh", "severity_kmh", "wave_speed_kmh"]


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
    """Like `Tally`. The runs are few and give pictures, so they are made in turn and not cached."""

    def __init__(
        self,
        scenario: Scenario,
        seeds: int | Iterable[int],
        density: Values = WAVE_DENSITIES,
        penetration: Values = WAVE_PENETRATIONS,
    ) -> None:
        self.cells, self.done = cells(scenario, penetration=penetration, density=density), 0
        check_measurable(scenario)
        listed = seeds_for(scenario, seeds)
        check_size(len(listed) * len(self.cells))
        self.scenarios = [cell.scenario.replace(seed=seed) for seed in listed for cell in self.cells]
        self._values = np.full((len(self.scenarios), len(_MEASURES)), np.nan)
        self._pictures: list[pd.DataFrame] = []

    def filling(self) -> Generator[None]:
        for index, scenario in enumerate(self.scenarios):
            speeds, mean_kmh = sampled_speeds(scenario)
            self._values[index] = mean_kmh, severity(speeds), wave_speed(speeds)
            if index < len(self.cells):
                self._pictures.append(pd.DataFrame({**self.cells[index].labels, **picture(speeds)}))
            self.done += 1
            yield

    def by_seed(self) -> pd.DataFrame:
        seeds = range(len(self.scenarios) // len(self.cells))
        labels = pd.DataFrame([{**cell.labels, "replicate": k} for k in seeds for cell in self.cells])
        return pd.DataFrame(self._values, pd.MultiIndex.from_frame(labels), _MEASURES)

    def table(self) -> ShockWaves:
        labels = list(self.cells[0].labels)
        table = over_seeds(self.by_seed().reset_index(), labels, _MEASURES)
        table["seeds"] = np.bincount(np.arange(self.done) % len(self.cells), minlength=len(self.cells))
        empty = pd.DataFrame(columns=[*labels, "time_s", "position_km", "speed_kmh"])
        return ShockWaves(table, pd.concat(self._pictures or [empty], ignore_index=True))
