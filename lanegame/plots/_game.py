"""Figures of one lane change: where the time difference comes from, and who pays whom."""

import math
from collections.abc import Mapping

import numpy as np

from lanegame.games import LaneChangeGame, TimeDifference
from lanegame.games.payments import PAPER_TRADERS, Bid, Rule, auction, worth

from .theme import (
    A_COLOUR,
    B_COLOUR,
    INK,
    MUTED,
    PAPER,
    Spec,
    axis,
    colour_bar,
    faded,
    figure,
    layout,
    round_up,
    signed,
)

_MAP_STEPS = 40


@figure
def speed_choices(game: LaneChangeGame) -> Spec:
    """Each vehicle's speed if it wins and if it loses, with the distance between the two shaded."""
    a, b = game.time_differences
    end = round_up(1.05 * max(*a.settled, *b.settled))
    data = _choice_traces("A", a, A_COLOUR, end, "y") + _choice_traces("B", b, B_COLOUR, end, "y2")
    caption = "\n".join(
        f"{name}: {d.s_a:.1f} {_term(d.s_b1)} {_term(d.s_b2)} = {d.metres:z.1f} m, or {d.seconds:z.2f} s"
        for name, d in (("A", a), ("B", b))
    )
    if min(a.seconds, b.seconds) < 0:
        caption += "\nWhere winning loses ground, it is worth nothing."
    return {
        "data": data,
        "layout": layout(
            "The lead from winning",
            f"Solid wins, dashed loses. Sa + Sb1 + Sb2:\n{caption}",
            axis("Time (s)", range=[0, end], anchor="y2", showgrid=False),
            axis("A (km/h)", domain=[0.54, 1], range=_speed_range(a), nticks=4),
            yaxis2=axis("B (km/h)", domain=[0, 0.46], range=_speed_range(b), nticks=4),
            showlegend=False,
        ),
    }


def _term(metres: float) -> str:
    return signed(metres, 1).replace("+", "+ ").replace("−", "− ")


def _speed_range(d: TimeDifference) -> list[float]:
    low, high = min(d.v2, d.v_e), max(d.v1, d.v_e)
    step = round_up(max(high - low, 4) / 4)
    return [step * math.floor(low / step - 0.2), step * math.ceil(high / step + 0.2)]


def _choice_traces(name: str, d: TimeDifference, colour: str, end: float, y_axis: str) -> list[Spec]:
    times, faster, slower = d.trajectories()
    t_b1, t_b2 = d.settled
    areas = [
        ("a", d.s_a, [0, d.t_a, d.t_a], [faster[0], d.v1, d.v2], 0.45),
        ("b1", d.s_b1, [d.t_a, d.t_a, t_b1], [d.v_e, d.v1, d.v_e], 0.25),
        ("b2", d.s_b2, [d.t_a, d.t_a, t_b2], [d.v_e, d.v2, d.v_e], 0.12),
    ]
    traces: list[Spec] = [
        {
            "name": f"{name}: S{part} = {metres:z.1f} m",
            "x": x,
            "y": y,
            "mode": "none",
            "fill": "toself",
            "fillcolor": faded(colour, opacity if metres > 0 else 0),
            "fillpattern": {
                "shape": "" if metres > 0 else "/",
                "fgcolor": MUTED,
                "size": 6,
                "solidity": 0.15,
            },
            "hoveron": "fills",
            "hoverinfo": "name",
            "hoverlabel": {"namelength": -1},
        }
        for part, metres, x, y, opacity in areas
    ]
    lines = [
        ("traffic", [0, end], [d.v_e, d.v_e], {"color": MUTED, "width": 1, "dash": "dot"}),
        ("wins", [*times, end], [*faster, d.v_e], {"color": colour, "width": 2.5}),
        ("loses", [*times, end], [*slower, d.v_e], {"color": colour, "width": 2, "dash": "5px,3px"}),
    ]
    traces += [
        {"name": f"{name}: {what}", "x": x, "y": y, "mode": "lines", "line": line, "yhoverformat": ".1f"}
        for what, x, y, line in lines
    ]
    low, high = _speed_range(d)
    roomy = [area for area in areas if np.ptp(area[2]) > 0.12 * end and np.ptp(area[3]) > 0.14 * (high - low)]
    if min(d.s_b1, d.s_b2) < 0:  # the two overlap, and the hatched one is taken from the other
        roomy = [area for area in roomy if area[0] == "a"]
    labels = {
        "x": [float(np.mean(area[2])) for area in roomy],
        "y": [float(np.mean(area[3])) for area in roomy],
        "text": [f"S<sub>{area[0]}</sub>" for area in roomy],
    }
    traces.append(labels | {"mode": "text", "hoverinfo": "skip", "textfont": {"size": 12}})
    return [trace | {"yaxis": y_axis} for trace in traces]


@figure
def payment_map(
    game: LaneChangeGame,
    *,
    rule: Rule = "split",
    split: float = 0.5,
    traders: Mapping[float, float] = PAPER_TRADERS,
) -> Spec:
    """Who would win this game, and what the winner would pay, for every pair of declared VOTs."""
    top = max(60.0, game.a.declares, game.b.declares)
    vots = ((np.arange(_MAP_STEPS) + 0.5) * top / _MAP_STEPS).tolist()
    seconds_a, seconds_b = game.stakes
    bids_a, bids_b = ([Bid(seconds, worth(vot, seconds)) for vot in vots] for seconds in game.stakes)

    def cents_paid_by_a(a: Bid, b: Bid) -> float:
        a_changes, (income_a, income_b) = auction(a, b, True, rule, split, traders)
        return round(-100 * income_a if a_changes else 100 * income_b, 4)

    paid = [[cents_paid_by_a(a, b) for a in bids_a] for b in bids_b]
    most = float(np.abs(paid).max()) or 1.0
    longer = max(seconds_a, seconds_b)
    edge = (top * seconds_b / longer, top * seconds_a / longer) if longer else (0.0, 0.0)
    regions = [
        ("A wins", 0.97, 0.04, "top left", seconds_a),
        ("B wins", 0.03, 0.96, "bottom right", seconds_b),
    ]
    regions = [region for region in regions if region[4] > 0.3 * longer]
    data = [
        {
            "type": "heatmap",
            "name": "A pays (+) or B pays (−), in cents",
            "x": vots,
            "y": vots,
            "z": paid,
            "zsmooth": "fast",
            "zmin": -most,
            "zmax": most,
            "colorscale": [[0, B_COLOUR], [0.5, PAPER], [1, A_COLOUR]],
            "colorbar": colour_bar("B pays ← cents → A pays"),
            "hovertemplate": "A %{x:.0f} $/h, B %{y:.0f} $/h: %{z:+.2f} cents<extra></extra>",
        },
        {"name": "tie", "x": [0, edge[0]], "y": [0, edge[1]], "mode": "lines", "line": {"color": INK}},
        {
            "x": [top * region[1] for region in regions],
            "y": [top * region[2] for region in regions],
            "text": [f"<b>{region[0]}</b>" for region in regions],
            "textposition": [region[3] for region in regions],
            "mode": "text",
        },
        {
            "name": "this game",
            "x": [game.a.declares],
            "y": [game.b.declares],
            "mode": "markers",
            "marker": {"size": 12, "color": INK, "line": {"color": PAPER, "width": 2}},
            "cliponaxis": False,
        },
    ]
    return {
        "data": [data[0], *(trace | {"hoverinfo": "skip"} for trace in data[1:])],
        "layout": layout(
            "Who wins, and the price",
            _map_caption(game),
            axis("A's value of time ($/h)", range=[0, top], showgrid=False),
            axis("B's value of time ($/h)", range=[0, top], showgrid=False),
            showlegend=False,
        ),
    }


def _map_caption(game: LaneChangeGame) -> str:
    seconds_a, seconds_b = game.stakes
    if seconds_a == 0:
        return "A saves no time by winning, so no value of time makes it pay for the gap."
    tie = game.b.declares * seconds_b / seconds_a
    return f"The dot is this game. Against this B, A wins with any value of time above {tie:,.2f} $/h."
