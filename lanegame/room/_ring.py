"""The ring that a round is driven on, live and again for the score."""

from lanegame.traffic import Closure, DriverClass, Scenario
from lanegame.traffic.parameters import room_for

from ._cast import VALUES
from ._game import Hand, Round

CARS = 480  # as many as a projector shows well
FEWEST_FLEETS = 20  # with fewer, a player would mostly bid against their own cars
SMALLEST_FLEET = 4
ROADWORKS = Closure(lane=0, from_km=0.9, to_km=1.05)


def fleets_of(now: Round) -> list[Hand]:
    """The players, and then as many honest commuters as a small class needs."""
    missing = max(FEWEST_FLEETS - len(now.hands), 0)
    values = [VALUES[int((k + 0.5) / missing * len(VALUES))] for k in range(missing)]
    return [*now.hands.values(), *(Hand(value, value) for value in values)]


def fleet_size(now: Round) -> int:
    return max(round(CARS / max(len(now.hands), FEWEST_FLEETS)), SMALLEST_FLEET)


def ring_of(now: Round) -> Scenario:
    """As the round begins, with a class for each fleet."""
    fleets, setting = fleets_of(now), now.setting
    length_km, density = room_for(len(fleets) * fleet_size(now), Scenario(density=setting.density))
    classes = [
        DriverClass(str(k), 1 / len(fleets), hand.value, hand.declared(0)) for k, hand in enumerate(fleets)
    ]
    road = Scenario(density, length_km, warmup=300, seed=now.seed, classes=classes, rule=setting.rule)
    return road.replace(closures=[ROADWORKS]) if setting.roadworks else road
