"""Optimal strategies of a zero-sum game, in which the row player receives the matrix's entry."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ._bimatrix import Matrix


class Minimax(NamedTuple):
    value: float
    rows: Matrix
    columns: Matrix


def minimax(game: Matrix) -> Minimax:
    return _saddle_point(game) or _linear_program(game) or _exact_simplex(game)


def _saddle_point(game: Matrix) -> Minimax | None:
    row, column = game.min(axis=1).argmax(), game.max(axis=0).argmin()
    if game[row].min() != game[:, column].max():
        return None
    return Minimax(float(game[row, column]), np.eye(game.shape[0])[row], np.eye(game.shape[1])[column])


def _linear_program(game: Matrix) -> Minimax | None:
    """None unless the answer proves itself: the solver's tolerance can swallow 0.003 beside 1e9."""
    from scipy.optimize import linprog

    m, n = game.shape
    solved = linprog(
        c=[0.0] * m + [-1.0],
        A_ub=np.hstack([-game.T / abs(game).max(), np.ones((n, 1))]),
        b_ub=np.zeros(n),
        A_eq=[[1.0] * m + [0.0]],
        b_eq=[1.0],
        bounds=[(0, None)] * m + [(None, None)],
    )
    if not solved.success:
        return None
    rows, columns = np.maximum(solved.x[:m], 0), np.maximum(-solved.ineqlin.marginals, 0)
    rows, columns = rows / rows.sum(), columns / columns.sum()
    secured, conceded = (rows @ game).min(), (game @ columns).max()
    smallest_step = np.diff(np.unique(np.append(game, 0))).min()
    if abs(conceded - secured) > 1e-6 * smallest_step:
        return None
    return Minimax(float(secured + conceded) / 2, rows, columns)


def _exact_simplex(game: Matrix) -> Minimax:
    """The same linear program in fractions. Bland's rule picks the pivots, so it cannot cycle."""
    m, n = game.shape
    shift = 1 - Fraction(game.min())  # positive entries make "max sum(y), game @ y <= 1" bounded
    table = np.full((m + 1, n + m + 1), Fraction(0))
    table[:m, :n] = [[Fraction(entry) + shift for entry in row] for row in game.tolist()]
    table[range(m), range(n, n + m)] = table[:m, -1] = Fraction(1)
    table[m, :n] = Fraction(-1)
    basis = list(range(n, n + m))
    while (improving := np.flatnonzero(table[m, :-1] < 0)).size:
        column = int(improving[0])
        *_, row = min(
            (table[i, -1] / table[i, column], basis[i], i) for i in range(m) if table[i, column] > 0
        )
        pivot_row = table[row] / table[row, column]
        table -= np.outer(table[:, column], pivot_row)
        table[row], basis[row] = pivot_row, column
    total = table[m, -1]
    weights = np.zeros(n + m)
    weights[basis] = table[:m, -1] / total
    return Minimax(float(1 / total - shift), (table[m, n:-1] / total).astype(float), weights[:n])
