"""What two players can reach together, with and without money.

The geometry is done in fractions. Floating-point hulls reject collinear and one-point sets, and merge
corners that lie 0.003 apart when another is 1e9 away.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._bimatrix import Cell, Matrix, Pair, bimatrix


class Corner(NamedTuple):
    a: Fraction
    b: Fraction
    cell: Cell

    def payoffs(self) -> Pair:
        return float(self.a), float(self.b)


@dataclass(frozen=True)
class FeasibleSets:
    """Without money (NTU): the polygon `ntu_corners`, clockwise, whose efficient edge is `ntu_frontier`.

    With money (TU): every pair of payoffs whose sum lies between the two `tu_totals`.
    """

    ntu_corners: tuple[Pair, ...]
    ntu_frontier: tuple[Pair, ...]
    tu_totals: Pair


def feasible_sets(A: ArrayLike, B: ArrayLike) -> FeasibleSets:
    a, b = bimatrix(A, B)
    points = _distinct_points(a, b)
    outline = _turning_right(points)[:-1] + _turning_right(reversed(points))[:-1] or points
    return FeasibleSets(
        ntu_corners=tuple(corner.payoffs() for corner in outline),
        ntu_frontier=tuple(corner.payoffs() for corner in frontier(a, b)),
        tu_totals=(float((a + b).min()), float((a + b).max())),
    )


def frontier(a: Matrix, b: Matrix) -> list[Corner]:
    """The efficient cells, from B's best to A's best, with those that lie along an edge."""
    undominated: list[Corner] = []
    for point in reversed(_distinct_points(a, b)):
        if not undominated or point.b > undominated[-1].b:
            undominated.append(point)
    return _turning_right(reversed(undominated), keep_straight=True)


def _distinct_points(a: Matrix, b: Matrix) -> list[Corner]:
    first_cell: dict[Pair, Cell] = {}
    for row, column in np.ndindex(a.shape):
        first_cell.setdefault((a.item(row, column), b.item(row, column)), (row, column))
    return [Corner(Fraction(x), Fraction(y), cell) for (x, y), cell in sorted(first_cell.items())]


def _turning_right(points: Iterable[Corner], keep_straight: bool = False) -> list[Corner]:
    """Half a convex hull of sorted points, by the monotone chain method."""
    chain: list[Corner] = []
    for point in points:
        while len(chain) > 1:
            p, q = chain[-2:]
            left = (q.a - p.a) * (point.b - p.b) - (q.b - p.b) * (point.a - p.a)
            if left < 0 or (left == 0 and keep_straight):
                break
            chain.pop()
        chain.append(point)
    return chain
