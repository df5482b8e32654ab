"""The road tab's settings, and their translation to and from a Scenario."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from lanegame.dashboard._limits import MAX_STEPS
from lanegame.files.scenario import objects_from, tables_of
from lanegame.games.limits import MAX_T_A, MAX_VOT, RATE_RANGE
from lanegame.traffic import DriverClass, Scenario, driver_mix
from lanegame.traffic.limits import MAX_DENSITY, MAX_ROAD_KM, MAX_SEED, SPEED_LIMITS_KMH
from lanegame.traffic.parameters import FEATURES, MIX, SCENARIO_FIELDS, mix_of
from lanegame.traffic.units import CELL_KM
from lanegame.widgets.form.fields import Choice, Slider, Switch, Text, Whole

from ._rule_fields import RULE, SPLIT


def _objects(name: str, text: str) -> list[Any]:
    try:
        return objects_from(name, json.loads(text)) if text else []
    except (json.JSONDecodeError, RecursionError):
        raise ValueError(f"the list of {name} is cut off or damaged") from None


def _text(objects: Sequence[Any]) -> str:
    return json.dumps(tables_of(objects), separators=(",", ":")) if objects else ""


def _own_classes(text: str) -> Sequence[DriverClass]:
    return Scenario(classes=_objects("classes", text)).classes if text else ()


FIELDS = (
    Slider("density", "Density", 33.3, 0, 133, 0.1, "veh/km/lane", limits=(0, MAX_DENSITY)),
    Switch("open", "Open road, not a ring", False),
    Slider("inflow", "Arrivals", 1200, 0, 2400, 50, "veh/h/lane", limits=(0, 3600)),
    Slider("slowdown", "Random slow-downs", 1 / 3, 0, 1, 0.01, "%"),
    Slider("penetration", "Vehicles that trade", 1, 0, 1, 0.01, "%"),
    Slider("high_share", "Traders with high VOT", 0.2, 0, 1, 0.01, "%"),
    Slider("high_vot", "High value of time", 25, 0, 100, 1, "$/h", limits=(0, MAX_VOT)),
    Slider("low_vot", "Low value of time", 10, 0, 100, 1, "$/h", limits=(0, MAX_VOT)),
    Text("classes", "The road's own driver classes", "", 300_000, _own_classes),
    RULE,
    SPLIT,
    Slider("acceleration", "Speeding up", 7.5, 0.5, 10, 0.5, "m/s²", limits=RATE_RANGE),
    Slider("braking", "Braking", 7.5, 0.5, 10, 0.5, "m/s²", limits=RATE_RANGE),
    Slider("t_a", "Time to change lanes", 1, 0.5, 6, 0.5, "s", limits=(0.01, MAX_T_A)),
    Slider("length_km", "Length", 4.5, 0.75, 20.25, 0.75, "km", limits=(CELL_KM, MAX_ROAD_KM)),
    Choice("lanes", "Lanes", 2, {1: "One", 2: "Two", 3: "Three", 4: "Four"}),
    *(
        Text(name, f"The road's {name.replace('_', ' ')}", "", 30_000, partial(_objects, name))
        for name in FEATURES
    ),
    Choice(
        "traffic_speed",
        "Speed that prices a gap",
        "auto",
        {"auto": "Local if the road has features", "road": "The whole road's", "local": "Local"},
    ),
    Choice("v_max_kmh", "Top speed", 135, {speed: f"{speed} km/h" for speed in SPEED_LIMITS_KMH}),
    Choice(
        "braking_rule", "Following rule", "paper", {"paper": "The paper's", "nasch": "Nagel–Schreckenberg"}
    ),
    Switch("alongside_blocks", "A car alongside blocks a change", False),
    Whole("seed", "Random seed", 1, 0, MAX_SEED),
    Whole("warmup", "Warm-up", 600, 0, MAX_STEPS, "s"),
    Whole("steps", "Length of a full run", 3600, 1, MAX_STEPS, "s"),
    Slider("pace", "Pace", 4, 1, 60, 1),
    Switch("twin", "Twin without trading", True),
)
VIEW_SETTINGS = ("pace", "twin")


class Preset(NamedTuple):
    scenario: Scenario
    watch: str = ""
    follow: int | None = None


_RING = Scenario(length_km=4.5)
PRESETS = {
    **{
        f"Waves at {density} veh/km, {who}": Preset(
            _RING.replace(density=density, classes=driver_mix(penetration)),
            "One of the paper's four cases. Dark bands are waves: are they any milder with trading?",
        )
        for density in (13.3, 33.3)
        for who, penetration in (("all trade", 1), ("none trade", 0))
    },
    "A phantom jam": Preset(
        _RING.replace(density=17, lanes=1, braking_rule="nasch", classes=driver_mix(0)),
        "Nothing is in the way, yet jams form and creep backwards. Take the slow-downs to 0.",
    ),
    "A VIP in a jam": Preset(
        _RING.replace(density=100, classes=driver_mix(high_share=0.01, high_vot=60)),
        "One car in a hundred outbids all others. Does a still higher value of time make it faster?",
        follow=0,  # the first class gets the first numbers
    ),
    "Nobody trades": Preset(
        _RING.replace(density=80, classes=driver_mix(0)),
        "A coin decides every gap. Let more vehicles trade, and watch the classes' speeds part.",
    ),
    "An open road at rush hour": Preset(
        _RING.replace(density=20, inflow=1500),
        "More vehicles arrive than the road can take. How low must arrivals go before the queue shrinks?",
    ),
    "The ring as it was at first": Preset(_RING),
}


def scenario_of(settings: Mapping[str, Any]) -> Scenario:
    values = {name: settings[name] for name in SCENARIO_FIELDS}
    values["inflow"] = settings["inflow"] if settings["open"] else None
    values["classes"] = _own_classes(settings["classes"]) or driver_mix(*(settings[name] for name in MIX))
    values["traffic_speed"] = None if settings["traffic_speed"] == "auto" else settings["traffic_speed"]
    values |= {name: _objects(name, settings[name]) for name in FEATURES}
    return Scenario(**values)


def settings_of(scenario: Scenario) -> dict[str, Any]:
    settings = {name: getattr(scenario, name) for name in SCENARIO_FIELDS} | {
        "open": scenario.inflow is not None
    }
    if scenario.inflow is None:
        del settings["inflow"]
    settings["traffic_speed"] = scenario.traffic_speed or "auto"
    settings |= {name: _text(getattr(scenario, name)) for name in FEATURES}
    mix = mix_of(scenario.classes)
    return settings | mix | {"classes": "" if mix else _text(scenario.classes)}
