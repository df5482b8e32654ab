"""The state that both implementations of the step work on, in cells and steps."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._scenario import Scenario
from .units import CELL_KM, KMH_PER_CELL

# The rows of a ledger.
DISTANCE, SECONDS, LANE_CHANGES, INCOME, TIME_SAVED, GAMES, TRADES = range(7)
LEDGER_ROWS = 7

VEHICLE_ARRAYS = ("id", "cell", "lane", "speed", "driver", "held")

MEAN_SPEED_STEPS = 60
LOWEST_V_E = 0.001 * KMH_PER_CELL  # a time difference divides by v_e, and a full road stands still

STATUS = np.dtype(
    [
        (name, np.int64)
        for name in ("step", "vehicles", "next_id", "games", "queue", "waited", "entered", "left")
    ]
    + [("mean_speed_kmh", np.float64)]
)
GAME = np.dtype(
    [(name, np.float64) for name in ("v_e", "t_d_a", "t_d_b", "income_a", "income_b")]
    + [(name, np.uint32) for name in ("a", "b", "cell")]
    + [(name, np.uint16) for name in ("class_a", "class_b")]
    + [(name, np.uint8) for name in ("lane", "v1_a", "v2_a", "v1_b", "v2_b")]
    + [(name, np.bool_) for name in ("traded", "a_changes")],
    align=True,
)


class Road(NamedTuple):
    """Vehicles fill the first `status.vehicles` slots of the arrays that come first, in no spatial order."""

    id: NDArray[np.uint32]
    cell: NDArray[np.uint32]
    lane: NDArray[np.uint8]
    speed: NDArray[np.uint8]
    driver: NDArray[np.uint16]  # index of its class
    held: NDArray[np.uint8]  # steps for which it is still made to stand
    ledger: NDArray[np.float64]  # a column for each vehicle
    departed: NDArray[np.float64]  # a column for each class: the ledgers of those who left an open road
    admitted: NDArray[np.int64]  # entries by class, to keep the shares exact
    games: NDArray[np.void]  # the last step's, in the first `status.games` rows
    status: Any  # a STATUS record


def cells_of(scenario: Scenario) -> int:
    return round(scenario.length_km / CELL_KM)


def status_record(values: tuple[Any, ...] | int = 0) -> Any:
    """A view into an array, since a record that stands alone, as a copied one does, ignores writes."""
    return np.array([values], STATUS).view(np.recarray)[0]


def empty_road(scenario: Scenario) -> Road:
    slots = cells_of(scenario) * scenario.lanes
    status = status_record()
    status.mean_speed_kmh = KMH_PER_CELL  # v_e of the first step, in which standing vehicles pull away
    return Road(
        id=np.zeros(slots, np.uint32),
        cell=np.zeros(slots, np.uint32),
        lane=np.zeros(slots, np.uint8),
        speed=np.zeros(slots, np.uint8),
        driver=np.zeros(slots, np.uint16),
        held=np.zeros(slots, np.uint8),
        ledger=np.zeros((LEDGER_ROWS, slots)),
        departed=np.zeros((LEDGER_ROWS, len(scenario.classes))),
        admitted=np.zeros(len(scenario.classes), np.int64),
        games=np.zeros(cells_of(scenario), GAME),  # two vehicles side by side never both ask
        status=status,
    )
