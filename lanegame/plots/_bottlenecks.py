"""Figures of the experiments beyond the paper, with 95% intervals as error bars. `only` picks a panel."""

from typing import TYPE_CHECKING, Any

from ._lines import alone, family, largest, line
from ._panels import DENSITY_AXIS, NOTHING_YET, TRADERS, chosen, panel, require, with_interval
from .theme import Spec, axis, class_label, figure, layout

if TYPE_CHECKING:
    import pandas as pd

_PRICINGS = {"local": "Priced by local speed", "road": "Priced by road's speed"}
_BENEFIT = "measured_benefit_usd_h"
_FLOW_AXIS = "Flow (veh/h/lane)"


@figure
def bottleneck_pricing(table: "pd.DataFrame", *, only: str | None = None) -> Spec:
    """Draws `experiments.bottleneck_pricing`, with the panels "flow", "gain", "high" and "low"."""
    require(table, "bottleneck_pricing", "traffic_speed", "density", "class", "flow_gain_pct", _BENEFIT)

    def rows(driver: str, pricing: str) -> "pd.DataFrame":
        return table[(table["class"] == driver) & (table["traffic_speed"] == pricing)]

    def lines(driver: str, column: str) -> list[Spec]:
        return [
            line(rows(driver, p), "density", column, name, k) for k, (p, name) in enumerate(_PRICINGS.items())
        ]

    def signs(driver: str, column: str, unit: str) -> str:
        said = (f"{name}: {_signs(rows(driver, p), column, unit)}" for p, name in _PRICINGS.items())
        return " ".join(said) if table[table["class"] == driver][column].notna().any() else NOTHING_YET

    road, x = rows("all", "local"), axis(DENSITY_AXIS, rangemode="tozero")
    twin = line(road, "density", "baseline_flow_veh_h_lane", "Nobody trades", 2, "ntv")
    peak = largest(road, "baseline_flow_veh_h_lane")
    capacity = (
        NOTHING_YET
        if peak is None
        else f"Without trading, flow gets no higher than {peak['baseline_flow_veh_h_lane']:,.0f} veh/h "
        "for each lane of the full road. Where the line is flat, more vehicles only lengthen the queue."
    )
    flows = [*lines("all", "flow_veh_h_lane"), twin]
    gain, gained = axis("Gain in flow (%)", zeroline=True), signs("all", "flow_gain_pct", "%")
    panels = {
        "flow": _panel(
            flows, "Flow", "Past the bottleneck", capacity, x, axis(_FLOW_AXIS, rangemode="tozero")
        ),
        "gain": _panel(lines("all", "flow_gain_pct"), "Gain in flow", "What trading adds", gained, x, gain),
    }
    for driver in TRADERS:
        caption, y = signs(driver, _BENEFIT, "$/h"), axis("Benefit ($/h)", zeroline=True, rangemode="tozero")
        panels[driver] = _panel(
            lines(driver, _BENEFIT), class_label(driver), "Measured benefit", caption, x, y
        )
    return chosen("Trading at a bottleneck", panels, only)


def _signs(rows: "pd.DataFrame", column: str, unit: str) -> str:
    """Where the interval is clear of zero, and the largest such value."""
    said = []
    for word, sign in ("gain", 1), ("loss", -1):
        clear = rows[sign * rows[column] > rows[f"{column}_ci"]]
        if (most := largest(clear.assign(size=sign * clear[column]), "size")) is not None:
            where = f"{len(clear)} of {len(rows)} densities"
            said.append(f"a clear {word} at {where}, up to {with_interval(most, column, unit)}")
    return ("; ".join(said) or "no clear change") + "."


@figure
def early_merge(table: "pd.DataFrame", *, only: str | None = None) -> Spec:
    """Draws `experiments.early_merge`, with the panels "flow", "queue", "waits" and "speeds"."""
    require(table, "early_merge", "warning_km", "trading", "class", "queue_km", "longest_wait_s")
    trading, twin = table[table["trading"]], table[~table["trading"] & (table["class"] == "all")]

    def of(name: str, title: str, column: str, unit: str, drivers: tuple[str, ...]) -> Spec:
        series = {driver: trading[trading["class"] == driver] for driver in drivers}
        labels = {driver: "With trading" if driver == "all" else class_label(driver) for driver in drivers}
        data = [line(series[d], "warning_km", column, labels[d], k, d) for k, d in enumerate(drivers)]
        data.append(line(twin, "warning_km", column, "Nobody trades", 2, "ntv"))
        said = [_late_and_early(labels[driver], series[driver], column, unit) for driver in drivers]
        x, y = axis("Warning before the roadworks (km)"), axis(f"{name} ({unit})", rangemode="tozero")
        return _panel(data, name, title, " ".join(filter(None, said)) or NOTHING_YET, x, y)

    panels = {
        "flow": of("Flow", "Through the roadworks", "flow_veh_h_lane", "veh/h/lane", ("all",)),
        "queue": of("Queue", "Its mean length", "queue_km", "km", ("all",)),
        "waits": of("Waits", "A driver's longest standstill", "longest_wait_s", "s", TRADERS),
        "speeds": of("Speed", "The mean of each class", "speed_kmh", "km/h", TRADERS),
    }
    return chosen("Late and early merges", panels, only)


def _late_and_early(subject: str, rows: "pd.DataFrame", column: str, unit: str) -> str:
    rows, ends = rows.dropna(subset=column), []
    for _, row in rows[rows["warning_km"].isin(rows["warning_km"].agg(["min", "max"]))].iterrows():
        merge = f"{row['warning_km']:g} km of warning" if row["warning_km"] else "a late merge"
        ends.append(f"{_amount(row, column, unit)} with {merge}")
    return f"{subject}: {', and '.join(ends)}." if ends else ""


@figure
def vip_lanes(table: "pd.DataFrame") -> Spec:
    """Draws `experiments.vip_lanes`."""
    column = "time_saved_pct"
    require(table, "vip_lanes", "lanes", "density", column)
    caps = [largest(rows, column) for _, rows in table.groupby("lanes")]
    said = [f"{_amount(cap, column, '%')} on {_lanes(cap['lanes'])}" for cap in caps if cap is not None]
    caption = f"VIPs who outbid everyone else save at most {', '.join(said)}." if said else NOTHING_YET
    x, y = axis(DENSITY_AXIS, rangemode="tozero"), axis("Time saved (%)", rangemode="tozero")
    look = layout("Time saved by VIPs, measured against the twin", caption, x, y)
    return alone(family(table, "lanes", _lanes, "density", column), look)


def _lanes(count: int) -> str:
    return "1 lane" if count == 1 else f"{count} lanes"


def _amount(row: Any, column: str, unit: str) -> str:
    return with_interval(row, column, unit).lstrip("+")


def _panel(data: list[Spec], name: str, title: str, caption: str, x: Spec, y: Spec) -> Spec:
    return panel(data, name, layout(title, caption, x, y, showlegend=True))
