"""The experiments of "Pay to change lanes" (arXiv:1903.04620), each as a table.

`lanegame.plots` draws each table with the function of the same name. Tables and `options` are those of
`sweep`: seeds, workers, cache, client and progress.
"""

from typing import Unpack

import pandas as pd

from lanegame.sweeps.plan import Options, table_of
from lanegame.traffic import Scenario

from . import designs
from .designs import DENSITIES, LIARS, PENETRATIONS, Values


def income(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = PENETRATIONS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Net income in $/h of high- and low-VOT traders, over density × the share that trades."""
    return table_of(designs.income(scenario, density, penetration), options)


def time_saved(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = PENETRATIONS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Time saved in %, measured and by the ledger, over density × the share that trades."""
    return table_of(designs.time_saved(scenario, density, penetration), options)


def benefit(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = PENETRATIONS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """True VOT × time saved + income in $/h, measured and by the ledger, on the same grid."""
    return table_of(designs.benefit(scenario, density, penetration), options)


def untruthful(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = PENETRATIONS,
    liars: float = LIARS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The two lies: high VOT declaring low, and low declaring high.

    A share `liars` of the traders lies, all from `true_class`. Their gain is their benefit less that of the
    honest drivers of that class on the same road.
    """
    return table_of(designs.untruthful(scenario, density, penetration, liars), options)


def lying_gain(
    scenario: Scenario | None = None,
    *,
    density: Values = designs.LYING_DENSITIES,
    declared_vot: Values = designs.DECLARED_VOTS,
    liars: float = LIARS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """As `untruthful`, for any declared VOT. The paper conjectures that no lie gains, but tries only two."""
    return table_of(designs.lying_gain(scenario, density, declared_vot, liars), options)


def vip(
    scenario: Scenario | None = None,
    *,
    density: Values = designs.VIP_DENSITIES,
    high_vot: Values = designs.VIP_VOTS,
    high_share: float = designs.VIP_SHARE,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Time saved by a few VIPs, against their VOT."""
    return table_of(designs.vip(scenario, density, high_vot, high_share), options)


def speed_density(
    scenario: Scenario | None = None, *, density: Values = DENSITIES, **options: Unpack[Options]
) -> pd.DataFrame:
    """Mean speed of every class and of the whole road, when half and when all of the vehicles trade."""
    return table_of(designs.speed_density(scenario, density), options)


def speed_by_penetration(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = designs.CURVE_PENETRATIONS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Mean speed of high- and low-VOT traders, by the share that trades."""
    return table_of(designs.speed_by_penetration(scenario, density, penetration), options)


def speed_by_ratio(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    high_share: Values = designs.HIGH_SHARES,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Mean speed of high- and low-VOT traders, by the share of traders with the high VOT."""
    return table_of(designs.speed_by_ratio(scenario, density, high_share), options)


def flow_density(
    scenario: Scenario | None = None,
    *,
    density: Values = DENSITIES,
    penetration: Values = designs.FLOW_PENETRATIONS,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The fundamental diagram, by the share that trades."""
    return table_of(designs.flow_density(scenario, density, penetration), options)
