"""The paper's line plots, with 95% intervals as error bars.

`measure` is "measured" or "ledger". `relative` turns speeds into time saved against the twin, which shows
differences that are too small to see in km/h. `only` picks one of a figure's two panels.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ._lines import alone, family, largest, line
from ._panels import (
    DENSITY_AXIS,
    NOTHING_YET,
    TRADERS,
    chosen,
    measure_name,
    panel,
    require,
    sure_size,
    time_column,
    with_interval,
)
from .theme import (
    Spec,
    axis,
    class_label,
    figure,
    layout,
)

if TYPE_CHECKING:
    import pandas as pd


@figure
def vip(table: "pd.DataFrame", measure: str = "measured") -> Spec:
    """Draws `experiments.vip`."""
    title, column = f"Time saved by VIPs, {measure_name(measure)}", time_column(measure)
    require(table, "vip", "density", "high_vot", column)
    caption = NOTHING_YET
    if (best := largest(table, column)) is not None:
        caption = (
            f"VIPs are {100 * best['high_share']:g}% of the traders. They save at most "
            f"{with_interval(best, column, '%').lstrip('+')}, at {best['density']:g} veh/km, "
            f"and reach that with a VOT of {best['high_vot']:g} $/h."
        )
    data = family(table, "density", "{:g} veh/km".format, "high_vot", column)
    y = axis("Time saved (%)", zeroline=True)
    return alone(data, layout(title, caption, axis("The VIPs' value of time ($/h)"), y))


@figure
def lying_gain(table: "pd.DataFrame", measure: str = "measured", *, only: str | None = None) -> Spec:
    """Draws `experiments.lying_gain`, with a panel for a true VOT that is "high" and one that is "low"."""
    title, column = f"Gain over honesty, {measure_name(measure)}", f"{measure}_gain_usd_h"
    require(table, "lying_gain", "true_class", "density", "declares", column)
    panels = {}
    for driver in TRADERS:
        rows = table[table["true_class"] == driver]
        data = family(rows, "density", "{:g} veh/km".format, "declares", column)
        x, y = axis("Declared value of time ($/h)"), axis("Gain ($/h)", zeroline=True)
        look = layout(title, _lie_caption(rows, column), x, y, showlegend=True)
        panels[driver] = panel(data, f"Liars with {driver} VOT", look)
    return chosen(title, panels, only)


def _lie_caption(rows: "pd.DataFrame", column: str) -> str:
    lies = rows[rows["declares"] != rows["vot"]].dropna(subset=column)
    if lies.empty:
        return NOTHING_YET
    share, vot = lies[["liars", "vot"]].iloc[0]
    who = f"{100 * share:g}% of the traders lie about a true VOT of {vot:g} $/h."
    best = largest(lies[lies[column] > lies[f"{column}_ci"]], column)
    if best is None:
        return f"{who} No lie clearly pays."
    return (
        f"{who} The best lie that clearly pays is {best['declares']:g} $/h, which gains "
        f"{with_interval(best, column, '$/h')} at {best['density']:g} veh/km."
    )


@figure
def speed_density(table: "pd.DataFrame", *, relative: bool = False, only: str | None = None) -> Spec:
    """Draws `experiments.speed_density`, with the panels "road" and "classes"."""
    require(table, "speed_density", "class", "density", "penetration", "speed_kmh", "time_saved_pct")
    column = "time_saved_pct" if relative else "speed_kmh"

    def rows(driver: str, penetration: float) -> "pd.DataFrame":
        return table[(table["class"] == driver) & (table["penetration"] == penetration)]

    road = [
        line(rows("all", 1), "density", column, "All, 100% trade", 0),
        line(rows("all", 0.5), "density", column, "All, 50% trade", 1),
        line(rows("ntv", 0.5), "density", column, "Not trading, 50% trade", 2, "ntv"),
    ]
    classes = [line(rows(c, 1), "density", column, class_label(c), k, c) for k, c in enumerate(TRADERS)]
    about_road = _savings({"With all trading, the road": rows("all", 1), "A non-trader": rows("ntv", 0.5)})
    about_classes = _savings({class_label(driver): rows(driver, 1) for driver in TRADERS})
    panels = {
        "road": panel(road, "The road and non-traders", _speed_layout(about_road, relative)),
        "classes": panel(classes, "High and low VOT, all trading", _speed_layout(about_classes, relative)),
    }
    return chosen(_speed_title(relative), panels, only)


@figure
def speed_by_penetration(table: "pd.DataFrame", *, relative: bool = False, only: str | None = None) -> Spec:
    """Draws `experiments.speed_by_penetration`, with the panels "high" and "low"."""
    require(table, "speed_by_penetration", "class", "density", "penetration", "speed_kmh", "time_saved_pct")
    return _speeds_by(table, "penetration", lambda share: f"{100 * share:g}% trade", relative, only)


@figure
def speed_by_ratio(table: "pd.DataFrame", *, relative: bool = False, only: str | None = None) -> Spec:
    """Draws `experiments.speed_by_ratio`, with the panels "high" and "low"."""
    require(table, "speed_by_ratio", "class", "density", "high_share", "speed_kmh", "time_saved_pct")
    return _speeds_by(table, "high_share", lambda share: f"{100 * share:g}% are high", relative, only)


@figure
def flow_density(table: "pd.DataFrame") -> Spec:
    """Draws `experiments.flow_density`."""
    column = "flow_veh_h_lane"
    require(table, "flow_density", "density", "penetration", column)
    peaks = [largest(rows, column) for _, rows in table.groupby("penetration")]
    said = [
        f"{peak[column]:,.0f} veh/h/lane at {peak['density']:g} veh/km "
        f"with {100 * peak['penetration']:g}% trading"
        for peak in peaks
        if peak is not None
    ]
    caption = f"The highest flow on this grid is {'; '.join(said)}." if said else NOTHING_YET
    data = family(table, "penetration", lambda share: f"{100 * share:g}% trade", "density", column)
    x, y = axis(DENSITY_AXIS, rangemode="tozero"), axis("Flow (veh/h/lane)", rangemode="tozero")
    return alone(data, layout("Flow against density", caption, x, y))


def _speeds_by(
    table: "pd.DataFrame", by: str, label: Callable[[float], str], relative: bool, only: str | None
) -> Spec:
    panels = {}
    for driver in TRADERS:
        rows = table[table["class"] == driver]
        ends = table[by].min(), table[by].max()
        caption = _savings({f"When {label(v)}, this class": rows[rows[by] == v] for v in ends})
        data = family(rows, by, label, "density", "time_saved_pct" if relative else "speed_kmh")
        panels[driver] = panel(data, class_label(driver), _speed_layout(caption, relative))
    return chosen(_speed_title(relative), panels, only)


def _savings(series: dict[str, "pd.DataFrame"]) -> str:
    """For each subject, the largest gain or loss of time that is clear of its interval."""
    sentences = []
    for subject, rows in series.items():
        peak = largest(rows.assign(sure=sure_size(rows, "time_saved_pct")), "sure")
        if peak is not None and peak["sure"] > 0:
            saved = peak["time_saved_pct"]
            verb = "saves" if saved > 0 else "loses"
            sentences.append(f"{subject} {verb} up to {abs(saved):.1f}%, at {peak['density']:g} veh/km.")
        elif peak is not None:
            sentences.append(f"{subject} shows no clear change.")
    return (
        " ".join([*sentences, "That is travel time, measured against the twin."])
        if sentences
        else NOTHING_YET
    )


def _speed_title(relative: bool) -> str:
    return f"Time saved, {measure_name('measured')}" if relative else "Speed against density"


def _speed_layout(caption: str, relative: bool) -> Spec:
    y = axis("Time saved (%)", zeroline=True) if relative else axis("Mean speed (km/h)", rangemode="tozero")
    return layout(_speed_title(relative), caption, axis(DENSITY_AXIS, rangemode="tozero"), y, showlegend=True)
