"""A real freeway, as figures for each band of density. scripts/freeway_bands.py computes them."""

from pathlib import Path

import pandas as pd

from .fit import DENSITY, FLOW, SPEED

FIGURES = Path(__file__).with_name("freeway.csv")
WIDTH = 2.5  # veh/km/lane
CREDIT = (
    "Computed from the freeway readings in ChengTraffic/Traffic-Flow-Fundamental-Diagram (MIT licence), "
    "published with Cheng, Liu, Lin and Zhou (2021), Transportation Research Part B 153, 246–271."
)


def freeway_detector() -> pd.DataFrame:
    """A real freeway's 18,144 readings, summed up in a row for each 2.5 veh/km/lane.

    A row has the number of `readings`, and their means under the names that `read_detector` uses. Speed and
    flow also have their quartiles ("_q1", "_q2", "_q3"), and speed its standard deviation ("_sd"). The table
    can be drawn and fitted like the readings themselves. `.attrs["notes"]` gives the source.
    """
    table = pd.read_csv(FIGURES, comment="#", encoding="utf-8")
    table.attrs["notes"] = [CREDIT]
    return table


def in_bands(readings: pd.DataFrame) -> pd.DataFrame:
    groups = readings.groupby((readings[DENSITY] // WIDTH * WIDTH).rename("density_from"))
    table = groups[[DENSITY, SPEED, FLOW]].mean()
    table.insert(0, "readings", groups.size())
    table[f"{SPEED}_sd"] = groups[SPEED].std(ddof=0)
    for column in SPEED, FLOW:
        for quartile in 1, 2, 3:
            table[f"{column}_q{quartile}"] = groups[column].quantile(quartile / 4)
    return table.reset_index()
