"""Lines through a table's means, with its intervals as error bars."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ._panels import listed
from .theme import CLASS_COLOURS, CLASS_SYMBOLS, DASHES, OTHER_COLOURS, Spec, faded

if TYPE_CHECKING:
    import pandas as pd

_SYMBOLS = ("triangle-up", "x", "star", "triangle-down", "cross", "hexagon")  # classes have the others


def alone(data: list[Spec], look: Spec) -> Spec:
    look["meta"]["top"], look["margin"]["t"] = 30, 76
    return {"data": data, "layout": look | {"showlegend": True}}


def largest(rows: "pd.DataFrame", column: str) -> Any:
    rows = rows.dropna(subset=column)
    return rows.iloc[int(rows[column].argmax())] if len(rows) else None


def family(rows: "pd.DataFrame", by: str, label: Callable[[Any], str], x: str, y: str) -> list[Spec]:
    return [line(part, x, y, label(value), k) for k, (value, part) in enumerate(rows.groupby(by))]


def line(rows: "pd.DataFrame", x: str, y: str, name: str, index: int, driver: str = "") -> Spec:
    rows, index = rows.sort_values(x), index % len(OTHER_COLOURS)
    colour = CLASS_COLOURS.get(driver, OTHER_COLOURS[index])
    return {
        "name": name,
        "x": rows[x].tolist(),
        "y": listed(rows[y]),
        "error_y": {
            "array": listed(rows[f"{y}_ci"]),
            "color": faded(colour, 0.5),
            "thickness": 1.2,
            "width": 0,
        },
        "mode": "lines+markers",
        "line": {"color": colour, "width": 2, "dash": DASHES[index]},
        "marker": {"symbol": CLASS_SYMBOLS.get(driver, _SYMBOLS[index]), "size": 7},
        "hovertemplate": "%{x}: %{y:,.2f}",
    }
