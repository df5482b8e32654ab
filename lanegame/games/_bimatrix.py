"""The pair of payoff matrices that every solver starts from. A picks the row, B the column."""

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
    error = refusal(name, rows, "a matrix of finite numbers, with at least one row and one column")
    try:
        matrix = np.array(rows, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise error from None
    if matrix.ndim != 2 or matrix.size == 0 or not (abs(matrix) <= LARGEST_PAYOFF).all():
        raise error
    return matrix
