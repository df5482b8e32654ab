"""Means over seeds, with 95% intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit  # scipy.stats takes a second to import


def half_width(deviation: ArrayLike, count: ArrayLike, level: float = 0.95) -> NDArray[np.float64]:
    """Student's t × s / √n, from a sample's standard deviation s. NaN for fewer than two values."""
    n = np.asarray(count, float)
    n = np.where(n > 1, n, np.nan)
    return np.asarray(stdtrit(n - 1, (1 + level) / 2) * np.asarray(deviation, float) / np.sqrt(n))


def over_seeds(rows: pd.DataFrame, by: Sequence[str], measures: Sequence[str]) -> pd.DataFrame:
    """A row for each group, in order of appearance: `by`, "seeds", and each measure's mean and "_ci".

    `rows` has a row for each group and seed. The interval is the mean ± "_ci". NaN values are left out.
    """
    groups = rows.groupby(list(by), sort=False, dropna=False)[list(measures)]
    means = groups.mean()
    widths = half_width(groups.std(), groups.count())
    columns = {"seeds": groups.size().to_numpy()}
    for k, name in enumerate(measures):
        columns |= {name: means[name].to_numpy(), f"{name}_ci": widths[:, k]}
    return pd.DataFrame(columns, index=means.index).reset_index()
