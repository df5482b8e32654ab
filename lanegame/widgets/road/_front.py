"""What the detectors make of a front that was marked on the diagram."""

import math
from collections.abc import Sequence

from lanegame.traffic.live import LiveRun

_SHORTEST_S = 10
_LEAST_STEP = 1  # veh/km/lane: between states more alike than this, the quotient is noise


def predicted(run: LiveRun, ends: Sequence[Sequence[float]]) -> str:
    """(q2 - q1) / (k2 - k1) for the line between two [time, km], from the nearest detector on each side."""
    (start, first_km), (end, last_km) = sorted(map(tuple, ends))
    middle = (first_km + last_km) / 2
    places = run.detectors_km
    after = sum(km < middle for km in places)
    if not 0 < after < len(places):
        return "Put a detector on each side of it, to compare with (q₂ − q₁) / (k₂ − k₁)."
    states = []
    for km in places[after - 1 : after + 1]:
        since, until = start, end
        # A detector that the line crosses counts only while it is on its own side.
        if (km - first_km) * (km - last_km) < 0:
            crossed = start + (end - start) * (km - first_km) / (last_km - first_km)
            since, until = (crossed, end) if abs(km - first_km) < abs(km - last_km) else (start, crossed)
        states.append(run.flow_and_density(km, round(since), round(until)))
    (q1, k1), (q2, k2) = states
    names = f"D{after} and D{after + 1}"
    if end - start < _SHORTEST_S or math.isnan(k1 + k2):
        return f"{names} have read too little of that time."
    if abs(k2 - k1) < _LEAST_STEP:
        return f"{names} see the same density, so no front lies between them."
    speed = f"{(q2 - q1) / (k2 - k1):+z.1f}".replace("-", "−")
    return f"{names}: (q₂ − q₁) / (k₂ − k₁) = ({q2:,.0f} − {q1:,.0f}) / ({k2:.1f} − {k1:.1f}) = {speed} km/h."
