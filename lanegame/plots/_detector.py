"""A detector's readings over the model's fundamental diagram, and where a fit misses them."""

from typing import TYPE_CHECKING

import numpy as np

from lanegame._checks import one_of

from ._cheating import error_bars, with_legend
from .theme import A_COLOUR, B_COLOUR, INK, Spec, axis, faded, figure, layout

if TYPE_CHECKING:
    import pandas as pd

    from lanegame.experiments import DetectorFit

MOST_DRAWN = 1500
_DENSITY = "density_veh_km_lane"
_QUANTITIES = {"flow": ("flow_veh_h_lane", "Flow", "veh/h/lane"), "speed": ("speed_kmh", "Speed", "km/h")}
_READINGS_COLOUR = "#2585cc"
_FEWEST_IN_BAND = 5
_NOTABLE_KMH = 1.0


@figure
def detector_diagram(
    model: "pd.DataFrame",
    readings: "pd.DataFrame | None" = None,
    fit: "DetectorFit | None" = None,
    show: str = "flow",
) -> Spec:
    """A `model_diagram` as "flow" or "speed" against density, with any readings and their fit.

    Of `freeway_detector`, it draws the quartiles in each band that has five readings or more.
    """
    column, name, unit = _QUANTITIES[one_of("show", show, _QUANTITIES)]

    def trace(label: str, table: "pd.DataFrame", **look: object) -> Spec:
        hover = f"%{{x:.1f}} veh/km: %{{y:,.0f}} {unit}<extra></extra>"
        points = {"x": table[_DENSITY].round(2).tolist(), "y": table[column].round(2).tolist()}
        return points | {"name": label, "hovertemplate": hover, **look}

    data = [trace("Model", model, mode="lines", line={"color": INK, "width": 2, "dash": "dash"})]
    peak = model.sort_values("flow_veh_h_lane").iloc[-1]
    if peak[column] == 0:
        caption = "In the model, nobody ever moves."
    elif show == "flow":
        caption = f"The model carries {peak[column]:,.0f} {unit} at most, at {peak[_DENSITY]:.0f} veh/km."
    else:
        caption = f"The model drives at {model[column].iloc[0]:.0f} km/h on an empty road."
    if readings is not None and f"{column}_q2" in readings:
        bands = readings[readings["readings"] >= _FEWEST_IN_BAND]
        data[:0] = _quartiles(bands, column, unit)
        median = bands[f"{column}_q2"]
        if show == "flow":
            at = bands[_DENSITY].iloc[int(median.argmax())]
            caption += f" The freeway's median peaks at {median.max():,.0f}, at {at:.0f} veh/km."
        else:
            caption += f" On the freeway, the median in the lightest traffic is {median.iloc[0]:.0f} km/h."
    elif readings is not None and len(readings):
        rows = np.random.default_rng(0).permutation(len(readings))[:MOST_DRAWN]
        simulated = "source" in readings and (readings["source"] == "simulated").all()
        marker = {"color": faded(_READINGS_COLOUR, 0.45), "size": 4}
        label = "Simulated readings" if simulated else "Readings"
        data.insert(0, trace(label, readings.iloc[rows], mode="markers", marker=marker))
        caption += f" 1% of the readings are above {readings[column].quantile(0.99):,.0f} {unit}."
        if len(rows) < len(readings):
            caption += f" A random {len(rows):,} of {len(readings):,} are drawn."
    if fit is not None:
        data.append(trace("Best fit", fit.diagram, mode="lines", line={"color": "#e0701a", "width": 2.5}))
    x, y = axis("Density (veh/km/lane)", rangemode="tozero"), axis(f"{name} ({unit})", rangemode="tozero")
    return with_legend(data, layout(f"{name} against density", caption, x, y))


def _quartiles(bands: "pd.DataFrame", column: str, unit: str) -> list[Spec]:
    density = bands[_DENSITY].tolist()
    low, median, high = (bands[f"{column}_q{quartile}"].tolist() for quartile in (1, 2, 3))
    middle_half = {
        "name": "Middle half",
        "x": density + density[::-1],
        "y": high + low[::-1],
        "mode": "lines",
        "line": {"width": 0},
        "fill": "toself",
        "fillcolor": faded(_READINGS_COLOUR, 0.25),
        "hoverinfo": "skip",
        "legendrank": 2,
    }
    hover = f"%{{x:.1f}} veh/km: %{{y:,.0f}} {unit}, of %{{customdata:,}} readings<extra></extra>"
    medians = {
        "name": "Freeway median",
        "x": density,
        "y": median,
        "mode": "markers",
        "marker": {"color": _READINGS_COLOUR, "size": 6},
        "customdata": bands["readings"].tolist(),
        "hovertemplate": hover,
        "legendrank": 1,
    }
    return [middle_half, medians]


@figure
def fit_bias(fit: "DetectorFit") -> Spec:
    """The fit's mean error in each band of density that has five readings or more."""
    bands = fit.bands[fit.bands["readings"] >= _FEWEST_IN_BAND]
    bars = {
        "type": "bar",
        "name": "Bias",
        "x": ((bands["density_from"] + bands["density_to"]) / 2).tolist(),
        "y": bands["bias_kmh"].tolist(),
        "width": (0.8 * (bands["density_to"] - bands["density_from"])).tolist(),
        "error_y": error_bars(bands["bias_kmh_ci"].tolist(), INK),
        "customdata": bands["readings"].tolist(),
        "marker": {"color": [A_COLOUR if bias > 0 else B_COLOUR for bias in bands["bias_kmh"]]},
        "hovertemplate": "%{y:+.1f} km/h over %{customdata:,} readings<extra></extra>",
    }
    clear = bands[bands["bias_kmh"].abs() > np.maximum(bands["bias_kmh_ci"], _NOTABLE_KMH)]
    misses = []
    for word, sign in ("fast", 1), ("slow", -1):
        if len(side := clear[sign * clear["bias_kmh"] > 0]):
            worst = side.sort_values("bias_kmh", key=abs).iloc[-1]
            where = f"{worst['density_from']:.0f}–{worst['density_to']:.0f} veh/km"
            misses.append(f"{abs(worst['bias_kmh']):.1f} km/h too {word} at {where}")
    if bands.empty:
        caption = f"No band of density has {_FEWEST_IN_BAND} readings, so there is no telling."
    elif misses:
        caption = f"At worst, the fit is {', and '.join(misses)}."
    else:
        caption = f"No band is clearly off by more than {_NOTABLE_KMH:g} km/h."
    x = axis("Density (veh/km/lane)", rangemode="tozero")
    y = axis("Fit − readings (km/h)", zeroline=True)
    return {"data": [bars], "layout": layout("Where the fit is off", caption, x, y)}
