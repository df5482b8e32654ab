"""Bargaining in a game with non-transferable utility (NTU): no money, but lotteries over the cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from numpy.typing import ArrayLike

from lanegame._checks import number, one_of, refusal

from ._bimatrix import LARGEST_PAYOFF, Cell, Pair, bimatrix
from ._feasible import Corner, frontier


@dataclass(frozen=True)
class NTUSolution:
    """`lottery` maps one or two cells to their probabilities, and gives `payoffs` on average.

    If every lottery leaves a player below the status quo, there is no deal: the lottery is empty and
    the payoffs are the status quo.
    """

    payoffs: Pair
    lottery: dict[Cell, float]
    status_quo: Pair


class _Edge(NamedTuple):
    """A piece of the frontier in gains over the status quo. Along it, A gains and B loses."""

    start: Corner
    end: Corner

    def gains(self, t: Fraction) -> tuple[Fraction, Fraction]:
        return self.start.a + t * (self.end.a - self.start.a), self.start.b + t * (self.end.b - self.start.b)

    def zeros(self) -> tuple[Fraction, Fraction]:
        """Where, on the edge's line, A starts to gain and B stops gaining."""
        return self.start.a / (self.start.a - self.end.a), self.start.b / (self.start.b - self.end.b)

    def acceptable(self) -> tuple[Fraction, Fraction]:
        low, high = self.zeros()
        return max(low, Fraction(0)), min(high, Fraction(1))

    def nearest(self, t: Fraction) -> tuple["_Edge", Fraction]:
        low, high = self.acceptable()
        return self, min(max(t, low), high)


def solve_ntu(
    A: ArrayLike, B: ArrayLike, status_quo: Sequence[float] = (0, 0), method: str = "nash"
) -> NTUSolution:
    """Pick the efficient lottery that neither player would refuse.

    "nash" maximises the product of the two gains over the status quo. "kalai_smorodinsky" gives each
    player the same fraction of the most that it could gain.
    """
    choose = _METHODS[one_of("method", method, _METHODS)]
    quo = _status_quo(status_quo)
    quo_a, quo_b = map(Fraction, quo)
    corners = [Corner(c.a - quo_a, c.b - quo_b, c.cell) for c in frontier(*bimatrix(A, B))]
    edges = [_Edge(start, end) for start, end in pairwise(corners)]
    edges = [edge for edge in edges if edge.acceptable()[0] <= edge.acceptable()[1]]
    if edges:
        edge, t = choose(edges)
        gain_a, gain_b = edge.gains(t)
        chances = {edge.start.cell: 1 - t, edge.end.cell: t}
    elif corners[0].a >= 0 and corners[0].b >= 0:
        gain_a, gain_b, chances = corners[0].a, corners[0].b, {corners[0].cell: Fraction(1)}
    else:
        return NTUSolution(quo, {}, quo)
    lottery = {cell: float(chance) for cell, chance in sorted(chances.items()) if chance}
    return NTUSolution((float(quo_a + gain_a), float(quo_b + gain_b)), lottery, quo)


def _nash(edges: list[_Edge]) -> tuple[_Edge, Fraction]:
    def product(candidate: tuple[_Edge, Fraction]) -> Fraction:
        gain_a, gain_b = candidate[0].gains(candidate[1])
        return gain_a * gain_b

    # Along an edge the product is a parabola, which peaks halfway between its zeros.
    return max((edge.nearest(sum(edge.zeros(), Fraction(0)) / 2) for edge in edges), key=product)


def _kalai_smorodinsky(edges: list[_Edge]) -> tuple[_Edge, Fraction]:
    best_a = edges[-1].gains(edges[-1].acceptable()[1])[0]
    best_b = edges[0].gains(edges[0].acceptable()[0])[1]

    def lead(corner: Corner) -> Fraction:
        """Has the sign of A's share of its best, minus B's."""
        return corner.a * best_b - corner.b * best_a

    edge = next(edge for edge in edges if lead(edge.end) >= 0)
    rise = lead(edge.end) - lead(edge.start)
    return edge.nearest(-lead(edge.start) / rise if rise else Fraction(0))


_METHODS = {"nash": _nash, "kalai_smorodinsky": _kalai_smorodinsky}


def _status_quo(point: Sequence[float]) -> Pair:
    try:
        a, b = (number("status_quo", payoff, -LARGEST_PAYOFF, LARGEST_PAYOFF) for payoff in point)
    except (TypeError, ValueError):
        raise refusal("status_quo", point, "a pair of finite numbers, for A and for B") from None
    return a, b
