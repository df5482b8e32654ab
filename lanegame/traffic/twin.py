"""Measuring trading against a twin run in which nobody trades."""

from dataclasses import replace
from typing import TYPE_CHECKING

from lanegame._checks import one_of

from ._scenario import DriverClass, Scenario
from ._simulation import simulate
from .parameters import checked_scenario

if TYPE_CHECKING:
    import pandas as pd


def baseline_of(scenario: Scenario) -> Scenario:
    """The twin, less all that cannot affect a road of coin tosses, so that many scenarios share it."""
    pricing = {name: getattr(Scenario, name) for name in ("t_a", "acceleration", "braking", "rule", "split")}
    classes = [DriverClass(d.name, d.share, 0, trades=False, v_max_kmh=d.v_max_kmh) for d in scenario.classes]
    if len({driver.v_max_kmh for driver in classes}) == 1:
        classes = [replace(classes[0], name="all", share=1)]
    return scenario.replace(classes=classes, **pricing, traffic_speed="road")


def against_twin(table: "pd.DataFrame", baseline_speed_kmh: "float | pd.Series[float]") -> "pd.DataFrame":
    """Add the measured columns, for a trip that takes one hour at the twin's mean speed."""
    hours = baseline_speed_kmh / table["speed_kmh"].where(table["speed_kmh"] > 0)
    return table.assign(
        baseline_speed_kmh=baseline_speed_kmh,
        time_saved_pct=100 * (1 - hours),
        measured_benefit_usd_h=table["vot"] * (1 - hours) + table["income_usd_h"] * hours,
    )


def compare(
    scenario: Scenario | None = None, *, by: str = "class", engine: str | None = None
) -> "pd.DataFrame":
    """A run's summary, by "class" or by "vehicle", measured against its twin's mean speed v0.

    time saved = 1 - v0/v
    benefit    = true VOT × (1 - v0/v) + income per hour × v0/v
    """
    scenario, by = checked_scenario(scenario), one_of("by", by, ("class", "vehicle"))
    result = simulate(scenario, engine=engine)
    table = result.summary() if by == "class" else result.vehicles()
    return against_twin(table, simulate(baseline_of(scenario), engine=engine).speed_kmh)
