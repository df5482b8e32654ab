"""The paper's heatmaps over density × the share that trades.

Each figure has a panel for "high" and for "low" VOT, and `only` picks one.
`measure` is "measured" or "ledger".
"""

from typing import TYPE_CHECKING, Any

from ._panels import (
    DENSITY_AXIS,
    NOTHING_YET,
    TRADERS,
    chosen,
    listed,
    measure_name,
    panel,
    require,
    sure_size,
    time_column,
    wanted,
    with_interval,
)
from .theme import GAIN_SCALE, Spec, axis, class_label, colour_bar, figure, layout, signed

if TYPE_CHECKING:
    import pandas as pd

LIES = {"high": "High VOT declaring low", "low": "Low VOT declaring high"}


@figure
def income(table: "pd.DataFrame", *, only: str | None = None) -> Spec:
    """Draws `experiments.income`."""
    return _heatmaps(table, "income", "income_usd_h", "Income", "$/h", only)


@figure
def time_saved(table: "pd.DataFrame", measure: str = "measured", *, only: str | None = None) -> Spec:
    """Draws `experiments.time_saved`."""
    title = f"Time saved, {measure_name(measure)}"
    return _heatmaps(table, "time_saved", time_column(measure), title, "%", only)


@figure
def benefit(table: "pd.DataFrame", measure: str = "measured", *, only: str | None = None) -> Spec:
    """Draws `experiments.benefit`."""
    title = f"Benefit, {measure_name(measure)}"
    return _heatmaps(table, "benefit", f"{measure}_benefit_usd_h", title, "$/h", only)


@figure
def untruthful(
    table: "pd.DataFrame", measure: str = "measured", *, relative: bool = False, only: str | None = None
) -> Spec:
    """Draws `experiments.untruthful`: the liars' benefit or, if `relative`, their gain over honesty."""
    title = f"{'Gain over honesty' if relative else 'Benefit'}, {measure_name(measure)}"
    column = f"{measure}_{'gain' if relative else 'benefit'}_usd_h"
    return _heatmaps(table, "untruthful", column, title, "$/h", only)


def cell_labels(density: float, penetration: float) -> tuple[str, str]:
    """A cell's x and y. They are names, not numbers, so that uneven steps still give equal cells."""
    return f"{density:g}", f"{100 * penetration:g}"


def _heatmaps(
    table: "pd.DataFrame", experiment: str, column: str, title: str, unit: str, only: str | None
) -> Spec:
    by = "true_class" if experiment == "untruthful" else "class"
    require(table, experiment, by, "density", "penetration", column)
    reach = sure_size(table[table[by].isin(TRADERS)], column).dropna().to_numpy().max(initial=0.01)
    colours = {
        "colorscale": GAIN_SCALE,
        "cmin": -float(reach),
        "cmax": float(reach),
        "colorbar": colour_bar(unit),
    }
    panels = {}
    for driver in wanted(TRADERS, only):
        rows = table[table[by] == driver].sort_values(["penetration", "density"])
        x = axis(DENSITY_AXIS, type="category", showgrid=False, autotickangles=[0, -45, -90])
        y = axis("Vehicles that trade (%)", type="category", showgrid=False)
        who = f"{100 * table['liars'].iloc[0]:g}% of the traders lie. " if "liars" in table else ""
        look = layout(title, who + _caption(rows, column, unit), x, y, coloraxis=colours)
        name = LIES[driver] if by == "true_class" else class_label(driver)
        panels[driver] = panel([_heatmap(rows, column, unit, name)], name, look)
    return chosen(title, panels, only)


def _heatmap(rows: "pd.DataFrame", column: str, unit: str, name: str) -> Spec:
    densities, shares = sorted(set(rows["density"])), sorted(set(rows["penetration"]))
    if len(rows) != len(densities) * len(shares):
        raise ValueError("this plot needs one row for each class, density and penetration")

    def grid(cells: list[Any]) -> list[list[Any]]:
        return [cells[k * len(densities) : (k + 1) * len(densities)] for k in range(len(shares))]

    records: list[Any] = rows.to_dict("records")
    values = listed(rows[column])
    hover = [
        "" if value is None else with_interval(row, column, unit)
        for value, row in zip(values, records, strict=True)
    ]
    return {
        "type": "heatmap",
        "name": name,
        "x": [cell_labels(density, 0)[0] for density in densities],
        "y": [cell_labels(0, share)[1] for share in shares],
        "z": grid(listed(rows[column].mask(sure_size(rows, column) <= 0, 0))),  # noise gets no colour
        "text": grid([_number(v, row[f"{column}_ci"]) for v, row in zip(values, records, strict=True)]),
        "customdata": grid(hover),
        "texttemplate": "%{text}",
        "hovertemplate": "%{x} veh/km, %{y}% trade<br>%{customdata}<extra></extra>",
        "hoverongaps": False,
        "coloraxis": "coloraxis",
        "xgap": 1,
        "ygap": 1,
    }


def _number(value: float | None, width: float) -> str:
    if value is None:
        return ""
    if abs(value) <= width:
        return "•"
    return signed(value, 0 if abs(value) >= 9.95 else 1 if abs(value) >= 0.995 else 2).lstrip("+")


def _caption(rows: "pd.DataFrame", column: str, unit: str) -> str:
    blank = " Blank: no result." if rows[column].isna().any() else ""
    rows = rows.dropna(subset=column)
    if rows.empty:
        return NOTHING_YET
    unclear = rows[column].abs() <= rows[f"{column}_ci"]
    clear = rows[sure_size(rows, column) > 0]
    dots = " A dot: the 95% interval includes zero." * bool(unclear.any()) + blank
    if clear.empty:
        return f"No cell is clearly above or below zero.{dots}"
    peak = clear.iloc[int(sure_size(clear, column).argmax())]
    counts = {"above": (clear[column] > 0).sum(), "below": (clear[column] < 0).sum()}
    signs = " and ".join(f"{side} zero in {count}" for side, count in counts.items() if count)
    return (
        f"{signs.capitalize()} of {len(rows)} cells. "
        f"It reaches {with_interval(peak, column, unit)}, at {peak['density']:g} veh/km with "
        f"{100 * peak['penetration']:g}% trading.{dots}"
    )
