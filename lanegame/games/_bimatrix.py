"""The pair of payoff matrices that every solver starts from. A picks the row, B the column."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lanegame._checks import refusal

Matrix = NDArray[np.float64]
Cell = tuple[int, int]
Pair = tuple[float, float]

LARGEST_PAYOFF = 1e150  # products of two payoffs stay finite


def bimatrix(A: ArrayLike, B: ArrayLike) -> tuple[Matrix, Matrix]:
    a, b = _matrix("A", A), _matrix("B", B)
    if a.shape != b.shape:
        raise ValueError(f"A and B must have the same shape, not {a.shape} and {b.shape}")
    return a, b


def _matrix(name: str, rows: ArrayLike) -> Matrix:
    with suppress(TypeError, ValueError, OverflowError):
        matrix = np.array(rows, dtype=float)
        if matrix.ndim == 2 and matrix.size and (abs(matrix) <= LARGEST_PAYOFF).all():
            return matrix
    raise refusal(name, rows, "a matrix of finite numbers, with at least one row and one column")
