"""The paper's space-time diagrams, with and without trading."""

import math
from typing import TYPE_CHECKING, Any

from lanegame._checks import refusal

from ._panels import NOTHING_YET, chosen, panel, wanted, with_interval
from .theme import SPEED_SCALE, Spec, axis, colour_bar, figure, layout, whole_numbers

if TYPE_CHECKING:
    from lanegame.experiments import ShockWaves

_TITLE = "Speed along the road"


@figure
def shock_waves(waves: "ShockWaves", *, only: int | None = None) -> Spec:
    """Draws `experiments.shock_waves`, with a panel for each row of its table. `only` picks one by number."""
    if not hasattr(waves, "speeds"):
        raise refusal("waves", type(waves).__name__, "the result of experiments.shock_waves()")
    speeds, panels = waves.speeds, {}
    fastest = max(speeds["speed_kmh"].dropna().to_numpy().max(initial=0), 1)
    colours = {"colorscale": SPEED_SCALE, "cmin": 0, "cmax": fastest, "colorbar": colour_bar("Speed (km/h)")}
    cases: list[Any] = waves.table.to_dict("records")
    for index in wanted(range(len(cases)), only):
        case = cases[index]
        rows = speeds[(speeds["density"] == case["density"]) & (speeds["penetration"] == case["penetration"])]
        grid = rows.set_index(["position_km", "time_s"])["speed_kmh"].unstack()
        name = f"{100 * case['penetration']:g}% trade, {case['density']:g} veh/km"
        heatmap = {
            "type": "heatmap",
            "name": name,
            "x": grid.columns.tolist(),
            "y": grid.index.tolist(),
            "z": whole_numbers(grid.to_numpy(float)),
            "coloraxis": "coloraxis",
            "hoverongaps": False,
            "hovertemplate": "%{x:.0f} s, %{y:.2f} km: %{z} km/h<extra></extra>",
        }
        look = {"showgrid": False, "showticklabels": not grid.empty}
        x, y = axis("Time (s)", **look), axis("Position (km)", **look)
        panels[index] = panel([heatmap], name, layout(_TITLE, _caption(case), x, y, coloraxis=colours))
    return chosen(_TITLE, panels, only)


def _caption(case: Any) -> str:
    if math.isnan(case["severity_kmh"]):
        return NOTHING_YET
    severity = (
        f"Severity (the spread of speeds) is {with_interval(case, 'severity_kmh', 'km/h').lstrip('+')}."
    )
    speed = case["wave_speed_kmh"]
    if math.isnan(speed):
        return f"{severity} There is no wave to follow."
    direction = ", against the traffic" if speed < 0 else ", with the traffic"
    unclear = abs(speed) <= case["wave_speed_kmh_ci"]
    moves = with_interval(case, "wave_speed_kmh", "km/h")
    return f"{severity} Waves move at {moves}{'' if unclear else direction}."
