"""A whole run as plain numbers and lists, which a file or a cluster can carry."""

import threading
from typing import Any

from ._layout import cells_of
from ._scenario import Scenario
from ._simulation import Simulation

Totals = dict[str, Any]

_ROAD_MEASURES = ("speed_kmh", "density_veh_km_lane", "flow_veh_h_lane", "operator_take_usd_h")
_CELL_STEPS_PER_LOOK = 20_000_000  # a run looks this often whether it is still wanted


def totals_of(scenario: Scenario, stop: threading.Event | None = None) -> Totals:
    """The road's means, and its summary under "by_class". Setting `stop` cuts the run short."""
    simulation, stride = Simulation(scenario), max(_CELL_STEPS_PER_LOOK // cells_of(scenario), 1)
    while simulation.time < scenario.steps and not (stop and stop.is_set()):
        simulation.step(min(stride, scenario.steps - simulation.time))
    result = simulation.result()
    by_class = {name: values.tolist() for name, values in result._by_class.items()}
    return {name: getattr(result, name) for name in _ROAD_MEASURES} | {"by_class": by_class}
