"""The road: a cellular automaton in which every contested lane change is a game."""

from ._results import Result
from ._scenario import DriverClass, Scenario, driver_mix
from ._simulation import Simulation, simulate, warm_up
from .twin import compare

__all__ = ["DriverClass", "Result", "Scenario", "Simulation", "compare", "driver_mix", "simulate", "warm_up"]
