"""How much one visitor of the dashboard may ask for. The Python functions have far wider limits."""

import os

from lanegame.traffic import Scenario
from lanegame.traffic.parameters import vehicles_of

MAX_STEPS = 14_400
_MAX_UPDATES, _MAX_CLASSROOM_UPDATES = 60e9, 4e9


def in_classroom() -> bool:
    return os.environ.get("LANEGAME_CLASSROOM") == "1"


def updates_in(scenario: Scenario) -> int:
    """Vehicles × steps. A nearly empty road still costs its length, so it counts as 10 veh/km."""
    at_least = scenario.replace(density=max(scenario.density, 10))
    return vehicles_of(at_least) * (scenario.warmup + scenario.steps)


def check_workload(updates: float, advice: str) -> None:
    most = _MAX_CLASSROOM_UPDATES if in_classroom() else _MAX_UPDATES
    if updates > most:
        where = "a shared server" if in_classroom() else "the dashboard"
        raise ValueError(
            f"That is {updates / 1e9:,.1f} billion vehicle updates, and {where} allows "
            f"{most / 1e9:g} billion at a time. {advice}"
        )
