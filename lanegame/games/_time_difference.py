"""The travel time that a vehicle saves by getting the faster of two speeds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lanegame._checks import number, refusal

from .limits import MAX_SPEED_KMH, MAX_T_A, RATE_RANGE

KMH_PER_MS = 3.6


@dataclass(frozen=True)
class TimeDifference:
    """`seconds` is t_d. The parts s_a, s_b1 and s_b2 are metres gained; either of the last two can be
    negative. The other fields are the inputs, with the signed accelerations that were used."""

    seconds: float
    s_a: float
    s_b1: float
    s_b2: float
    v1: float
    v2: float
    v_e: float
    t_a: float
    a1: float
    a2: float

    @property
    def metres(self) -> float:
        return self.s_a + self.s_b1 + self.s_b2

    @property
    def settled(self) -> tuple[float, float]:
        """t_b1 and t_b2: when the faster and the slower choice are back at v_e, in seconds."""
        return (
            self.t_a + (self.v_e - self.v1) / KMH_PER_MS / self.a1,
            self.t_a + (self.v_e - self.v2) / KMH_PER_MS / self.a2,
        )

    def trajectories(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
        """Times (s), and the faster and the slower choice's speeds (km/h), straight between the times.

        Both start from the speed between v2 and v1 that is nearest to v_e. The area between the two
        does not depend on that choice.
        """
        start = min(max(self.v_e, self.v2), self.v1)
        t_b1, t_b2 = self.settled
        times = np.unique([0.0, self.t_a, t_b1, t_b2])
        faster = np.interp(times, [0.0, self.t_a, t_b1], [start, self.v1, self.v_e])
        slower = np.interp(times, [0.0, self.t_a, t_b2], [start, self.v2, self.v_e])
        return times, faster, slower


def time_difference(
    v1: float,
    v2: float,
    v_e: float,
    *,
    t_a: float = 3.0,
    acceleration: float = 1.0,
    braking: float = 3.0,
    a1: float | None = None,
    a2: float | None = None,
) -> TimeDifference:
    """Compare reaching v1 with reaching v2 (km/h) in t_a seconds, then settling at the traffic's v_e.

        t_d = [ (v1 - v2) t_a + (v_e - v1)² / (-a1) + (v_e - v2)² / a2 ] / (2 v_e)

    a1 takes the vehicle from v1 to v_e, and a2 from v2 to v_e (m/s²). Each is `acceleration` or minus
    `braking`, whichever leads to v_e, and then t_d is never negative. Signed values override that.
    """
    v1 = number("v1", v1, 0, MAX_SPEED_KMH, "km/h")
    v2 = number("v2", v2, 0, v1, "km/h (v2 is the slower choice)")
    v_e = number("v_e", v_e, 0.001, MAX_SPEED_KMH, "km/h")
    t_a = number("t_a", t_a, 0.01, MAX_T_A, "s")
    acceleration = number("acceleration", acceleration, *RATE_RANGE, "m/s²")
    braking = number("braking", braking, *RATE_RANGE, "m/s²")
    a1 = _signed_rate("a1", a1, v1, v_e, acceleration, braking)
    a2 = _signed_rate("a2", a2, v2, v_e, acceleration, braking)

    s_a = (v1 - v2) / KMH_PER_MS * t_a / 2
    s_b1 = _lead_while_settling(v1, v_e, a1)
    s_b2 = 0.0 - _lead_while_settling(v2, v_e, a2)
    seconds = (s_a + (s_b1 + s_b2)) / (v_e / KMH_PER_MS)
    return TimeDifference(seconds, s_a, s_b1, s_b2, v1, v2, v_e, t_a, a1, a2)


def _lead_while_settling(speed: float, v_e: float, rate: float) -> float:
    """Metres gained on a vehicle that drives at v_e all along."""
    excess = (speed - v_e) / KMH_PER_MS
    return excess * excess / (-2 * rate)


def _signed_rate(
    name: str, given: float | None, speed: float, v_e: float, acceleration: float, braking: float
) -> float:
    if given is None:
        return -braking if speed > v_e else acceleration
    rate = number(name, given, -RATE_RANGE[1], RATE_RANGE[1], "m/s²")
    if abs(rate) < RATE_RANGE[0]:
        raise refusal(name, given, f"at least {RATE_RANGE[0]} m/s² in size")
    if rate * (v_e - speed) < 0:
        sign = "negative" if speed > v_e else "positive"
        raise refusal(name, given, f"{sign}, to take the vehicle from {speed:g} to {v_e:g} km/h")
    return rate
