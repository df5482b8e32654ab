"""A tournament's results against what each student declared."""

from typing import TYPE_CHECKING

from lanegame._checks import one_of

from ._cheating import error_bars, mark_truth, with_legend
from .theme import A_COLOUR, B_COLOUR, INK, Spec, as_text, axis, faded, figure, layout, signed

if TYPE_CHECKING:
    import pandas as pd

    from lanegame.experiments import Tournament

_SERIES = {"ledger_": ("Ledger", A_COLOUR, "diamond-open"), "": ("Measured", B_COLOUR, "circle")}
_CROWD = 100


@figure
def tournament_results(tournament: "Tournament", show: str = "benefit", *, mark: str | None = None) -> Spec:
    """Each student's "benefit", or "gain" over declaring the truth, with its 95% interval.

    `mark` is the name of a student to label. Where true VOTs differ, gains are drawn against the declaration
    as a share of the truth.
    """
    board, show = tournament.leaderboard, one_of("show", show, ("benefit", "gain"))
    truths = board["true_vot"].unique()
    if show == "gain" and len(truths) > 1 and truths.all():
        across, x = 100 * board["declared_vot"] / board["true_vot"], axis("Declared (% of the true VOT)")
        marks = mark_truth(100)
    else:
        across, x = board["declared_vot"], axis("Declared VOT ($/h)")
        marks = mark_truth(float(truths[0])) if len(truths) == 1 else {}
    if mark is not None:
        row = board["name"].tolist().index(one_of("mark", mark, board["name"].tolist()))
        point = {"x": float(across.iloc[row]), "y": float(board[f"{show}_usd_h"].iloc[row])}
        label = {"text": f"<b>{as_text(mark)}</b>", "ax": 24, "ay": -24, "standoff": 5, "arrowcolor": INK}
        marks["annotations"] = [*marks.get("annotations", []), point | label]
    data = [_students(board, across.tolist(), prefix, show) for prefix in _SERIES]
    if show == "gain":
        data.reverse()  # programs find the measured gain in the first trace
        title, caption = "Gain over declaring the truth", _gain_caption(board)
    else:
        title, caption = "Benefit against declaration", _benefit_caption(board)
    return with_legend(data, layout(title, caption, x, axis(f"{show.title()} ($/h)", zeroline=True), **marks))


def _students(board: "pd.DataFrame", across: list[float], prefix: str, show: str) -> Spec:
    (name, colour, symbol), column = _SERIES[prefix], f"{prefix}{show}_usd_h"
    return {
        "name": name,
        "x": across,
        "y": board[column].tolist(),
        "error_y": error_bars(board[f"{column}_ci"].tolist(), faded(colour, 0.5)),
        "text": [as_text(name) for name in board["name"]],
        "customdata": board[["true_vot", "declared_vot"]].to_numpy().tolist(),
        "mode": "markers",
        "marker": {"color": colour, "symbol": symbol, "size": 4 if len(board) > _CROWD else 8},
        "hovertemplate": "%{text}<br>true %{customdata[0]}, declares %{customdata[1]}: "
        "%{y:.2f} $/h<extra></extra>",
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
        f"Measured: of {len(liars)} who lied, {won} clearly gained, {lost} clearly lost and "
        f"{len(liars) - won - lost} stayed within noise."
    )
