"""Three questions that the paper leaves open, each as a table.

`lanegame.plots` draws each table with the function of the same name. Tables and `options` are those of
`sweep`: seeds, workers, cache, client and progress.
"""

from collections.abc import Callable
from typing import Any, Unpack

import pandas as pd

from lanegame.sweeps.plan import Options, Tally, split_options, with_progress
from lanegame.traffic import Scenario

from . import designs
from .designs import Values


def bottleneck_pricing(
    scenario: Scenario | None = None, *, density: Values = designs.DENSITIES, **options: Unpack[Options]
) -> pd.DataFrame:
    """Flow and measured benefit at a bottleneck, with gaps priced by the road's and by the local speed.

    The default is a ring of 4.5 km. A road without features gets 300 m of roadworks in its slow lane.
    `flow_gain_pct` compares with the twin, seed by seed.
    """
    return _table(designs.bottleneck_pricing, scenario, options, density=density)


def early_merge(
    scenario: Scenario | None = None,
    *,
    warning_km: Values = designs.WARNINGS_KM,
    density: float = designs.MERGE_DENSITY,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The same roadworks with warnings of several lengths, with and without trading. 0 is the late merge.

    `longest_wait_s` is each driver's longest standstill, averaged over the class, and `worst_wait_s` is the
    longest of them. `speed_sd_kmh` is how much the drivers' own mean speeds differ.
    """
    return _table(designs.MergeTally, scenario, options, warning_km=warning_km, density=density)


def vip_lanes(
    scenario: Scenario | None = None,
    *,
    lanes: Values = designs.LANES,
    density: Values = designs.VIP_DENSITIES,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Measured time saved by 1% of VIPs who outbid everyone else, by the number of lanes."""
    return _table(designs.vip_lanes, scenario, options, lanes=lanes, density=density)


def _table(
    design: Callable[..., Tally | designs.MergeTally],
    scenario: Scenario | None,
    options: Options,
    **axes: Any,
) -> pd.DataFrame:
    seeds, progress, rest = split_options(options)
    tally = design(scenario, seeds, **axes)
    with_progress(tally.filling(**rest), len(tally.scenarios), progress)
    return tally.table()
