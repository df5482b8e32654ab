"""A tournament's results against what each student declared."""

from typing import TYPE_CHECKING

from lanegame._checks import one_of

from ._cheating import error_bars, mark_truth, with_legend
from .theme import A_COLOUR, B_COLOUR, Spec, as_text, axis, faded, figure, layout, signed

if TYPE_CHECKING:
    import pandas as pd

    from lanegame.experiments import Tournament

_SERIES = {
    "benefit_usd_h": ("Measured", B_COLOUR, "circle"),
    "ledger_benefit_usd_h": ("Ledger", A_COLOUR, "diamond-open"),
    "gain_usd_h": ("Gain", B_COLOUR, "circle"),
}
_CROWD = 100


@figure
def tournament_results(tournament: "Tournament", show: str = "benefit") -> Spec:
    """Each student's "benefit", or "gain" over declaring the truth, with its 95% interval."""
    board = tournament.leaderboard
    truths = board["true_vot"].unique()
    marks = mark_truth(float(truths[0])) if len(truths) == 1 else {}
    x = axis("Declared VOT ($/h)")
    if one_of("show", show, ("benefit", "gain")) == "gain":
        y = axis("Gain ($/h)", zeroline=True)
        frame = layout("Gain over declaring the truth", _gain_caption(board), x, y, showlegend=False, **marks)
        return {"data": [_students(board, "gain_usd_h")], "layout": frame}
    data = [_students(board, "ledger_benefit_usd_h"), _students(board, "benefit_usd_h")]
    y = axis("Benefit ($/h)", zeroline=True)
    return with_legend(data, layout("Benefit against declaration", _benefit_caption(board), x, y, **marks))


def _students(board: "pd.DataFrame", column: str) -> Spec:
    name, colour, symbol = _SERIES[column]
    return {
        "name": name,
        "x": board["declared_vot"].tolist(),
        "y": board[column].tolist(),
        "error_y": error_bars(board[f"{column}_ci"].tolist(), faded(colour, 0.5)),
        "text": [as_text(name) for name in board["name"]],
        "customdata": board["true_vot"].tolist(),
        "mode": "markers",
        "marker": {"color": colour, "symbol": symbol, "size": 4 if len(board) > _CROWD else 8},
        "hovertemplate": "%{text}<br>true %{customdata}, declares %{x}: %{y:.2f} $/h<extra></extra>",
    }


def _benefit_caption(board: "pd.DataFrame") -> str:
    top = board.sort_values("benefit_rank").iloc[0]
    rivals = int(top["benefit_rank_to"]) - 1
    close = f", within noise of {rivals} other{'s' * (rivals > 1)}" if rivals else ""
    return (
        f"{top['name']} benefits most: {signed(top['benefit_usd_h'])} $/h for declaring "
        f"{top['declared_vot']:g}{close}."
    )


def _gain_caption(board: "pd.DataFrame") -> str:
    liars = board[board["declared_vot"] != board["true_vot"]]
    if liars.empty:
        return "Everyone told the truth, so every gain is exactly 0."
    won = int((liars["gain_usd_h"] > liars["gain_usd_h_ci"]).sum())
    lost = int((liars["gain_usd_h"] < -liars["gain_usd_h_ci"]).sum())
    return (
        f"Of {len(liars)} who lied, {won} clearly gained, {lost} clearly lost and "
        f"{len(liars) - won - lost} stayed within noise."
    )
