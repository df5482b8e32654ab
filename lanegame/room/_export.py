"""A game as one table: a row for each vote, declaration and outcome."""

from collections.abc import Iterator
from typing import Any

from ._game import Game
from ._plan import PACE

COLUMNS = """kind name bot removed question text option correct final round title rule density roadworks
    scored second true_vot declared_vot absent absent_s carried_over points benefit_usd_h gain_usd_h
    truth_benefit_usd_h best_vot best_benefit_usd_h ledger_benefit_usd_h time_saved_pct income_usd_h
""".split()  # noqa: SIM905


def to_csv(game: Game) -> bytes:
    import pandas as pd

    from lanegame import files

    cells = [[row.get(column, "") for column in COLUMNS] for row in _rows(game)]
    return files.to_csv(pd.DataFrame(cells, columns=COLUMNS, dtype=object))


def _rows(game: Game) -> Iterator[dict[str, Any]]:
    def row(kind: str, number: int) -> dict[str, Any]:
        seat = game.seats[number]
        return {"kind": kind, "name": seat.name, "bot": seat.bot, "removed": seat.removed}

    for number, poll in enumerate(game.polls, 1):
        text, options, answer, *_ = poll.question
        last = {seat: k for k, (seat, _) in enumerate(poll.cast)}
        for k, (seat, option) in enumerate(poll.cast):
            vote = {"option": options[option], "correct": option == answer, "final": k == last[seat]}
            yield row("vote", seat) | {"question": number, "text": text} | vote
    for number, now in enumerate(game.rounds, 1):
        outcomes = now.outcomes
        for seat, hand in now.hands.items():
            about = {"round": number, "title": now.title, "true_vot": hand.value, **now.setting._asdict()}
            if not hand.changes or hand.changes[0][0] > 0:
                yield (
                    row("declaration", seat)
                    | about
                    | {"second": 0, "declared_vot": hand.opening, "carried_over": True}
                )
            for step, vot in hand.changes:
                yield (
                    row("declaration", seat)
                    | about
                    | {"second": step / PACE, "declared_vot": vot, "carried_over": False}
                )
            if outcomes:
                away = {
                    "absent": hand.absent_s > 0,
                    "absent_s": hand.absent_s,
                    "carried_over": not hand.changes,
                }
                yield row("outcome", seat) | about | away | outcomes[seat]
