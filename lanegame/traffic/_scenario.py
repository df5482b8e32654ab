"""Everything that decides a run, checked once and in users' units."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Self

from lanegame._checks import flag, known_keys, number, one_of, refusal, whole
from lanegame.games.limits import MAX_T_A, MAX_VOT, RATE_RANGE
from lanegame.games.payments import Rule, checked_rule

from .limits import (
    BRAKING_RULES,
    MAX_CLASSES,
    MAX_DENSITY,
    MAX_LENGTH_KM,
    MAX_SEED,
    MAX_STEPS,
    SPEED_LIMITS_KMH,
)
from .units import CELL_KM, STEPS_PER_HOUR


def _store(instance: object, **values: object) -> None:
    """Keep the checked form of each value, so that 25 and 25.0 make the same frozen object."""
    for name, value in values.items():
        object.__setattr__(instance, name, value)


@dataclass(frozen=True)
class DriverClass:
    """A `share` of the vehicles, with a true and a declared value of time in $/h."""

    name: str
    share: float
    vot: float
    declared_vot: float | None = None
    trades: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or len(self.name) > 200:
            raise refusal("name", self.name, "a text of 1 to 200 characters")
        of = f" of class {self.name!r}"
        _store(
            self,
            share=number("share" + of, self.share, 0, 1),
            vot=number("vot" + of, self.vot, 0, MAX_VOT, "$/h"),
            trades=flag("trades" + of, self.trades),
        )
        if self.declared_vot is not None:
            _store(self, declared_vot=number("declared_vot" + of, self.declared_vot, 0, MAX_VOT, "$/h"))

    @property
    def declares(self) -> float:
        return self.vot if self.declared_vot is None else self.declared_vot


def driver_mix(
    penetration: float = 1.0, high_share: float = 0.2, high_vot: float = 25.0, low_vot: float = 10.0
) -> tuple[DriverClass, ...]:
    """The paper's population: traders "high" and "low", and "ntv", who do not trade.

    `penetration` is the share that trades and `high_share` the share of traders with the high VOT.
    "ntv" has the traders' mean VOT, and is left out when everyone trades.
    """
    penetration = number("penetration", penetration, 0, 1)
    high_share = number("high_share", high_share, 0, 1)
    high = DriverClass("high", round(penetration * high_share, 12), high_vot)
    low = DriverClass("low", round(penetration * (1 - high_share), 12), low_vot)
    if penetration == 1:
        return high, low
    mean_vot = round(high_share * high.vot + (1 - high_share) * low.vot, 12)
    return high, low, DriverClass("ntv", round(1 - penetration, 12), mean_vot, trades=False)


@dataclass(frozen=True)
class Scenario:
    """A road and its drivers. The defaults are the paper's.

    density: veh/km/lane. On an open road, the density at the start.
    length_km: rounded to whole cells of 7.5 m.
    steps, warmup: seconds measured, and seconds run before that.
    inflow: arrivals in veh/h/lane, which make the road open. None is a ring.
    v_max_kmh: a multiple of 27 km/h, which is one cell a second.
    slowdown: the probability of slowing by 27 km/h for no reason.
    braking_rule: "paper" drives half the distance to the leader, "nasch" all of the empty road.
    alongside_blocks: a vehicle alongside forbids a lane change, instead of playing for the gap.
    t_a, acceleration, braking: in s and m/s². They set what a gap is worth, not how vehicles move.
    rule, split: the payment rule, as in `LaneChangeGame.play`.
    """

    density: float = 33.3
    length_km: float = 20.25
    steps: int = 3600
    warmup: int = 600
    seed: int = 1
    classes: Sequence[DriverClass] = driver_mix()
    _: KW_ONLY
    lanes: int = 2
    inflow: float | None = None
    v_max_kmh: int = 135
    slowdown: float = 1 / 3
    braking_rule: str = "paper"
    alongside_blocks: bool = False
    t_a: float = 1.0
    acceleration: float = 7.5
    braking: float = 7.5
    rule: Rule = "split"
    split: float = 0.5

    def __post_init__(self) -> None:
        _store(
            self,
            density=number("density", self.density, 0, MAX_DENSITY, "veh/km/lane"),
            length_km=number("length_km", self.length_km, CELL_KM, MAX_LENGTH_KM, "km"),
            steps=whole("steps", self.steps, 1, MAX_STEPS),
            warmup=whole("warmup", self.warmup, 0, MAX_STEPS),
            seed=whole("seed", self.seed, 0, MAX_SEED),
            classes=_checked_classes(self.classes),
            lanes=whole("lanes", self.lanes, 1, 2),
            v_max_kmh=one_of("v_max_kmh", self.v_max_kmh, SPEED_LIMITS_KMH),
            slowdown=number("slowdown", self.slowdown, 0, 1),
            braking_rule=one_of("braking_rule", self.braking_rule, BRAKING_RULES),
            alongside_blocks=flag("alongside_blocks", self.alongside_blocks),
            t_a=number("t_a", self.t_a, 0.01, MAX_T_A, "s"),
            acceleration=number("acceleration", self.acceleration, *RATE_RANGE, "m/s²"),
            braking=number("braking", self.braking, *RATE_RANGE, "m/s²"),
            rule=checked_rule(self.rule),
            split=number("split", self.split, 0, 1),
        )
        if self.inflow is not None:
            _store(self, inflow=number("inflow", self.inflow, 0, STEPS_PER_HOUR, "veh/h/lane"))

    def replace(self, **changes: Any) -> Self:
        known_keys(changes, [field.name for field in fields(self)], "parameter")
        return replace(self, **changes)

    def without_trading(self) -> Self:
        """The twin: the same road, drivers and random draws, with every game left to a coin."""
        return self.replace(classes=[replace(driver, trades=False) for driver in self.classes])


def _checked_classes(classes: Sequence[DriverClass]) -> tuple[DriverClass, ...]:
    if not (
        isinstance(classes, list | tuple)
        and 1 <= len(classes) <= MAX_CLASSES
        and all(isinstance(driver, DriverClass) for driver in classes)
    ):
        raise refusal("classes", classes, f"a list of 1 to {MAX_CLASSES:,} DriverClass objects")
    name, uses = Counter(driver.name for driver in classes).most_common(1)[0]
    if uses > 1:
        raise ValueError(f"classes must have different names, but {name!r} is used {uses} times")
    total = math.fsum(driver.share for driver in classes)
    if abs(total - 1) > 1e-6:
        raise ValueError(f"the shares of the classes must add up to 1, not {total:.7g}")
    return tuple(classes)
