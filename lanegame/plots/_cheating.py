"""Figures of what a lie is worth: to one driver, round after round, and rule by rule."""

from typing import TYPE_CHECKING, Any

import numpy as np

from lanegame._checks import number, one_of

from .theme import (
    A_COLOUR,
    B_COLOUR,
    CLASS_SYMBOLS,
    INK,
    MUTED,
    OTHER_COLOURS,
    PAPER,
    RULE_LABELS,
    Spec,
    as_text,
    axis,
    class_colour,
    class_label,
    faded,
    figure,
    layout,
)

if TYPE_CHECKING:
    import pandas as pd

    from lanegame.experiments import BestResponse, GameCheating, RoadCheating

_ROAD_LINES = {"measured": ("Measured", B_COLOUR, "solid"), "ledger": ("Ledger", A_COLOUR, "dash")}
_ONE_ROW_PX = 28


@figure
def cheating_game(cheating: "GameCheating", declared_vot: float | None = None) -> Spec:
    """Expected benefit in one game against the declaration, with a marker at `declared_vot`."""
    curve, best = cheating.curve, cheating.best
    x, y = curve["declared_vot"].tolist(), curve["benefit_cents"].tolist()
    line = _line("Expected benefit", x, y, A_COLOUR, "solid", "cents") | {"showlegend": False}
    data = [line, _best(best, x, y, legend=True)]
    caption = (
        f"The best lie is {best.declared_vot:g} $/h, and gains {best.gain:.3f} cents a game."
        if best.pays
        else "No lie beats the truth."
    )
    if declared_vot is not None:
        data.append(_you(declared_vot, x, y))
        caption += f" {_your_gain(declared_vot, cheating.true_vot, x, y, 3)} cents."
    return _curves("One game, on average", caption, data, "Cents, against a coin toss", cheating.true_vot)


@figure
def cheating_road(cheating: "RoadCheating", declared_vot: float | None = None) -> Spec:
    """Both benefits on the road against the declaration, with 95% bands and a marker at `declared_vot`."""
    curve, data = cheating.curve, []
    x = curve["declared_vot"].tolist()
    for measure, (name, colour, dash) in _ROAD_LINES.items():
        mean, ci = (curve[f"{measure}_benefit_usd_h{suffix}"] for suffix in ("", "_ci"))
        band = {
            "x": x + x[::-1],
            "y": (mean + ci).tolist() + (mean - ci).tolist()[::-1],
            "mode": "none",
            "fill": "toself",
            "fillcolor": faded(colour, 0.2),
            "hoverinfo": "skip",
            "showlegend": False,
        }
        data += [band, _line(name, x, mean.tolist(), colour, dash, "$/h") | {"mode": "lines+markers"}]
    for measure in _ROAD_LINES:
        y = curve[f"{measure}_benefit_usd_h"].tolist()
        data.append(_best(getattr(cheating, measure), x, y, legend=measure == "measured"))
    caption = f"Measured: {_verdict(cheating.measured)}. Ledger: {_verdict(cheating.ledger)}."
    if declared_vot is not None:
        y = curve["measured_benefit_usd_h"].tolist()
        data.append(_you(declared_vot, x, y))
        caption += f" {_your_gain(declared_vot, cheating.true_vot, x, y, 1)} $/h, measured."
    return _curves("On the road", caption, data, "Benefit ($/h)", cheating.true_vot)


@figure
def response_rounds(rounds: "pd.DataFrame") -> Spec:
    """What each class declares in `best_response_rounds`, over a dotted line at its true VOT."""
    data: list[Spec] = []
    last, many = int(rounds["round"].max()), rounds["class"].nunique() > len(OTHER_COLOURS)
    for index, (name, rows) in enumerate(rounds.groupby("class", sort=False)):
        colour = A_COLOUR if many else class_colour(str(name), index)
        truth = {"x": [0, last], "y": [rows["true_vot"].iloc[0]] * 2, "mode": "lines", "showlegend": False}
        path = {
            "name": as_text(class_label(str(name))),
            "x": rows["round"].tolist(),
            "y": rows["declared_vot"].tolist(),
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"symbol": CLASS_SYMBOLS.get(str(name), "circle"), "size": 8},
            "hovertemplate": "Round %{x}: %{y:.3~f} $/h<extra></extra>",
        }
        truth |= {"line": {"color": colour, "width": 1, "dash": "dot"}, "hoverinfo": "skip"}
        thin = {
            "name": "A class",
            "showlegend": not index,
            "mode": "lines",
            "line": {"color": colour, "width": 1},
        }
        data += [path | thin] if many else [truth, path]
    before, end = (rounds[rounds["round"] == k] for k in (last - 1, last))
    if (rounds["declared_vot"] == rounds["true_vot"]).all():
        caption = "everyone stays honest."
    else:
        settled = before["declared_vot"].tolist() == end["declared_vot"].tolist()
        caption = "the lies settle." if settled else "the lies keep moving."
    caption = (
        f"{'On the road' if rounds.attrs.get('on_road') else 'In one game'}, {caption} "
        f"The higher true gain then wins {end['right_winner_pct'].iloc[0]:.0f}% of games."
    )
    x, y = axis("Round", dtick=max(last // 8, 1)), axis("Declared ($/h)", rangemode="tozero")
    return with_legend(data, layout("When everyone best-responds", caption, x, y))


@figure
def lie_gains(comparison: "pd.DataFrame", measure: str = "measured") -> Spec:
    """The gain from the best lie in `compare_rules`, by the "measured" benefit or by the "ledger"."""
    column = f"{one_of('measure', measure, _ROAD_LINES)}_lie_gain_usd_h"
    data = [
        {
            "type": "bar",
            "name": as_text(class_label(str(name))),
            "x": [as_text(rule_label(rule)) for rule in rows["rule"]],
            "y": rows[column].tolist(),
            "error_y": error_bars(rows[f"{column}_ci"].tolist(), INK),
            "marker": {"color": class_colour(str(name), index), "pattern": {"shape": "/" * (index % 2)}},
            "hovertemplate": "%{y:.2f} $/h<extra></extra>",
        }
        for index, (name, rows) in enumerate(comparison.groupby("class", sort=False))
    ]
    beaten = comparison["rule"][comparison[column] > comparison[f"{column}_ci"]].unique()
    caption = (
        f"A lie clearly pays under: {', '.join(rule_label(rule).lower() for rule in beaten)}."
        if len(beaten)
        else "No lie clearly pays under any of these rules."
    )
    title = f"What the best lie gains, {'measured' if measure == 'measured' else 'by the ledger'}"
    x, y = axis(type="category"), axis("Gain over the truth ($/h)", zeroline=True)
    return with_legend(data, layout(title, caption, x, y, bargap=0.4))


def rule_label(rule: Any) -> str:
    return RULE_LABELS.get(rule, rule) if isinstance(rule, str) else getattr(rule, "__name__", "own")


def error_bars(half_widths: list[float], colour: str) -> Spec:
    return {"type": "data", "array": half_widths, "color": colour, "thickness": 1.2, "width": 0}


def with_legend(data: list[Spec], frame: Spec) -> Spec:
    frame["meta"]["top"] = _ONE_ROW_PX
    return {"data": data, "layout": frame | {"showlegend": True, "margin": frame["margin"] | {"t": 72}}}


def mark_truth(true_vot: float) -> Spec:
    """Layout entries for an upright line at the true VOT."""
    line = {"color": MUTED, "width": 1, "dash": "dot"}
    place = {"x": true_vot, "y": 0, "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return {
        "shapes": [
            {"type": "line", "x0": true_vot, "x1": true_vot, "yref": "paper", "y0": 0, "y1": 1, "line": line}
        ],
        "annotations": [place | {"text": "The truth", "showarrow": False, "font": {"color": MUTED}}],
    }


def _curves(title: str, caption: str, data: list[Spec], y_title: str, true_vot: float) -> Spec:
    top = max(max(trace["x"], default=0) for trace in data) or 1
    x, y = axis("Declared VOT ($/h)", range=[-0.02 * top, 1.02 * top]), axis(y_title, zeroline=True)
    return with_legend(data, layout(title, caption, x, y, **mark_truth(true_vot)))


def _line(name: str, x: list[float], y: list[float], colour: str, dash: str, unit: str) -> Spec:
    return {
        "name": name,
        "x": x,
        "y": y,
        "mode": "lines",
        "line": {"color": colour, "width": 2.2, "dash": dash},
        "marker": {"size": 4},
        "hovertemplate": f"Declare %{{x:.3~f}}: %{{y:.2f}} {unit}<extra></extra>",
    }


def _best(best: "BestResponse", x: list[float], y: list[float], legend: bool) -> Spec:
    """Hollow if its gain is lost in the noise."""
    symbol = "star" if best.pays or best.gain_ci == 0 else "star-open"
    marker = {"symbol": symbol, "size": 15, "color": "#c49a00", "line": {"width": 1, "color": INK}}
    return _point("Best", best.declared_vot, x, y, marker) | {"showlegend": legend}


def _you(declared_vot: float, x: list[float], y: list[float]) -> Spec:
    marker = {"size": 12, "color": INK, "line": {"width": 2, "color": PAPER}}
    return _point("You", number("declared_vot", declared_vot, min(x), max(x), "$/h"), x, y, marker)


def _point(name: str, at: float, x: list[float], y: list[float], marker: Spec) -> Spec:
    place = {"x": [at], "y": [float(np.interp(at, x, y))]}
    return place | {"name": name, "mode": "markers", "marker": marker, "hoverinfo": "skip"}


def _your_gain(declared_vot: float, true_vot: float, x: list[float], y: list[float], decimals: int) -> str:
    gain = float(np.interp(declared_vot, x, y) - np.interp(true_vot, x, y))
    about = "" if declared_vot in x else "about "
    return f"Your {declared_vot:g} {'loses' if gain < 0 else 'gains'} {about}{abs(gain):.{decimals}f}"


def _verdict(best: "BestResponse") -> str:
    if best.pays:
        return f"declaring {best.declared_vot:g} gains {best.gain:.2f} ± {best.gain_ci:.2f} $/h"
    return "no lie clearly beats the truth"
