"""The road: a cellular automaton in which every contested lane change is a game."""

from ._features import Closure, OnRamp, SpeedLimit
from ._results import Result
from ._scenario import DriverClass, Scenario, driver_mix
from ._simulation import Simulation, simulate, warm_up
from ._spread import driver_spread
from .twin import compare

__all__ = [
    "Closure",
    "DriverClass",
    "OnRamp",
    "Result",
    "Scenario",
    "Simulation",
    "SpeedLimit",
    "compare",
    "driver_mix",
    "driver_spread",
    "simulate",
    "warm_up",
]
