"""A road's features as the page edits them: one list, in which each has a kind and two ends."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lanegame.traffic import Closure, OnRamp, Scenario, SpeedLimit

Feature = dict[str, Any]

_INFLOW = 1200  # veh/h/lane, for a ring that a ramp opens


def features_of(scenario: Scenario, detectors: Sequence[float] = ()) -> list[Feature]:
    return [
        *({"kind": "closure", **asdict(closure)} for closure in scenario.closures),
        *({"kind": "limit", **asdict(limit)} for limit in scenario.speed_limits),
        *(
            {"kind": "ramp", "from_km": r.at_km, "to_km": round(r.at_km + r.length_km, 9), "inflow": r.inflow}
            for r in scenario.ramps
        ),
        *({"kind": "detector", "from_km": km, "to_km": km} for km in detectors),
    ]


def with_features(scenario: Scenario, features: list[Feature]) -> tuple[Scenario, list[float]]:
    """The reverse. Raises ValueError for a road that the model refuses."""

    def each(kind: str) -> list[Feature]:
        return [{key: f[key] for key in f if key != "kind"} for f in features if f["kind"] == kind]

    ramps = [OnRamp(r["from_km"], round(r["to_km"] - r["from_km"], 9), r["inflow"]) for r in each("ramp")]
    changed = scenario.replace(
        closures=[Closure(**closure) for closure in each("closure")],
        speed_limits=[SpeedLimit(**limit) for limit in each("limit")],
        ramps=ramps,
        inflow=_INFLOW if ramps and scenario.inflow is None else scenario.inflow,
    )
    return changed, [detector["from_km"] for detector in each("detector")]
