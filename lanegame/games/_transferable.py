"""The cooperative solution of a game with transferable utility (TU), that is, with side payments."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._bimatrix import Cell, Pair, bimatrix
from ._zero_sum import minimax


@dataclass(frozen=True)
class TUSolution:
    """The players play `cell` for a joint `total`, then A pays B `side_payment` (B pays, if negative).

    `threat_a` and `threat_b` are the probabilities of rows and of columns if no deal is made.
    They lead to `threat_point`, and `threat_value` is A's lead over B there.
    """

    payoffs: Pair
    total: float
    cell: Cell
    side_payment: float
    threat_point: Pair
    threat_value: float
    threat_a: tuple[float, ...]
    threat_b: tuple[float, ...]


def solve_tu(A: ArrayLike, B: ArrayLike) -> TUSolution:
    """Take the largest joint payoff, and share equally what it adds to the threat point.

        payoffs = ((total + threat_value) / 2, (total - threat_value) / 2)

    So the best threats are the optimal strategies of the zero-sum game A - B. Cells count from 0.
    Of cells that tie, the first in reading order is played; the payoffs are the same for all of them.
    """
    a, b = bimatrix(A, B)
    row, column = divmod(int(np.argmax(a + b)), a.shape[1])
    own, other = float(a[row, column]), float(b[row, column])
    total = own + other
    # The lead comes from A - B, not from the threat point, where a huge crash cost would round it away.
    lead, p, q = minimax(a - b)
    return TUSolution(
        payoffs=((total + lead) / 2, (total - lead) / 2),
        total=total,
        cell=(row, column),
        side_payment=(own - other - lead) / 2,
        threat_point=(float(p @ a @ q), float(p @ b @ q)),
        threat_value=lead,
        threat_a=tuple(p.tolist()),
        threat_b=tuple(q.tolist()),
    )
