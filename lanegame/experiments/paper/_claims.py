"""The paper's fourteen claims, put to the rows of its experiments. The criteria are in `_claim_texts`."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from lanegame.games import LaneChangeGame

from .claim_texts import TEXTS
from .designs import LIARS
from .verdicts import Claim, Finding, estimates, finding, overall

Rows = Mapping[str, pd.DataFrame]  # each experiment's rows, by seed
Samples = Any  # a Series, indexed by what is left of the labels and by replicate

FREE_FLOW, TOTAL_JAM, FEW_TRADE = 10, 131, 0.05
_TIME = {"measured": "time_saved_pct", "ledger": "ledger_time_saved_pct"}
_ACTIVE = f"{FREE_FLOW} <= density <= {TOTAL_JAM}"
_TRADING = f"{_ACTIVE} and penetration >= {FEW_TRADE}"
_CLASSES = ("high", "low")


def claims(rows: Rows, measure: str) -> tuple[Claim, ...]:
    judged = []
    for number, text in TEXTS.items():
        parts = _BY_MEASURE[number](rows, measure) if number in _BY_MEASURE else _OTHERS[number](rows)
        criterion, used = text.criterion.format(liars=LIARS), measure if number in _BY_MEASURE else None
        judged.append(
            Claim(number, text.statement, text.paper, criterion, used, *overall(parts), tuple(parts))
        )
    return tuple(judged)


def _at(samples: Samples, driver: str = "", **labels: Any) -> Samples:
    for level, value in ({"class": driver} | labels if driver else labels).items():
        samples = samples.xs(value, level=level)
    return samples


def _steps(samples: Samples, level: str, values: Sequence[float], form: str) -> pd.DataFrame:
    """The change from each value of a label to the next."""
    changes = {
        form.format(a, b): _at(samples, "", **{level: b}) - _at(samples, "", **{level: a})
        for a, b in itertools.pairwise(values)
    }
    return estimates(pd.concat(changes, names=["step"]))


def _levels(samples: Samples, level: str) -> list[float]:
    return sorted(samples.index.unique(level))


def _about(value: float) -> tuple[float, float]:
    return round(0.9 * value, 10), round(1.1 * value, 10)


def _example(_: Rows) -> list[Finding]:
    game = LaneChangeGame.paper_example()
    figures = {
        "A's time difference": (game.stakes[0], 2.26, "s"),
        "B's time difference": (game.stakes[1], 0.34, "s"),
        "A pays": (100 * game.tu().side_payment, 0.31, "cents"),
    }
    return [
        finding(name, pd.DataFrame({"value": [ours], "value_ci": 0.0}), unit, paper - 0.005, paper + 0.005)
        for name, (ours, paper, unit) in figures.items()
    ]


def _signs(rows: Rows, measure: str) -> list[Finding]:
    grid = rows["benefit"].query(_TRADING)
    income, time = grid["income_usd_h"], grid[_TIME[measure]]
    why = _SMOOTHER if measure == "measured" else _LEDGER_NETS
    return [
        finding("High VOT's income", estimates(_at(income, "high")), "$/h", high=0),
        finding("High VOT's time saved", estimates(_at(time, "high")), "%", 0),
        finding("Low VOT's income", estimates(_at(income, "low")), "$/h", 0),
        finding("Low VOT's time saved", estimates(_at(time, "low")), "%", high=0, why=why),
    ]


def _both_benefit(rows: Rows, measure: str) -> list[Finding]:
    benefit = rows["benefit"].query(_TRADING)[f"{measure}_benefit_usd_h"]
    return [finding(f"{c.title()} VOT's benefit", estimates(_at(benefit, c)), "$/h", 0) for c in _CLASSES]


def _growth(rows: Rows, measure: str) -> list[Finding]:
    column = f"{measure}_benefit_usd_h"
    by_share = rows["benefit"].query(_TRADING)[column]
    by_density = _at(rows["benefit"].query("density <= 120")[column], penetration=1)
    shares, densities = [_levels(by_share, "penetration")[0], 0.5, 1], _levels(by_density, "density")
    parts = []
    humps = "Games are most frequent just above capacity and again in heavy congestion, with a dip between."
    for driver, why in zip(_CLASSES, (humps, ""), strict=True):
        more = _steps(_at(by_share, driver), "penetration", shares, "{:.0%} to {:.0%} trading")
        denser = _steps(_at(by_density, driver), "density", densities, "{:g} to {:g} veh/km")
        parts.append(finding(f"{driver.title()} VOT, as more trade", more, "$/h", 0))
        parts.append(finding(f"{driver.title()} VOT, as density rises", denser, "$/h", 0, why=why))
    return parts


def _negligible(name: str, grid: pd.DataFrame, measure: str, why: str) -> Finding:
    share = 100 * grid[f"{measure}_benefit_usd_h"] / grid["vot"].where(grid["vot"] > 0)
    return finding(name, estimates(share), "% of VOT", -0.2, 0.2, every="class", why=why)


def _free_or_few(rows: Rows, measure: str) -> list[Finding]:
    free = rows["benefit"].query(f"density < {FREE_FLOW}")
    few = rows["benefit"].query(f"penetration < {FEW_TRADE} and density <= {TOTAL_JAM}")
    return [
        _negligible("Benefit in free flow", free, measure, "Platoons, and so games, begin below 10 veh/km."),
        _negligible(
            "Benefit when few trade", few, measure, "In dense traffic even a few traders meet often."
        ),
    ]


def _jam(rows: Rows, measure: str) -> list[Finding]:
    why = "Gains vanish in km/h, but not as a share: when everyone crawls, one gap is worth a long time."
    return [_negligible("Benefit in a jam", rows["benefit"].query(f"density > {TOTAL_JAM}"), measure, why)]


def _two_lies(rows: Rows, measure: str) -> list[Finding]:
    gain = rows["untruthful"].query(f"{_ACTIVE} and penetration >= 0.5")[f"{measure}_gain_usd_h"]
    gain = gain.droplevel(["class", "declares"])
    high, low = (estimates(_at(gain, true_class=driver)) for driver in _CLASSES)
    why = "The ledger gives the surplus of a trade to whoever yields, which these liars do more often."
    return [
        finding("High declaring low gains", high, "$/h", high=0, why=why if measure == "ledger" else ""),
        finding("Low declaring high gains", low, "$/h", high=0),
    ]


def _truthfulness(rows: Rows, measure: str) -> list[Finding]:
    gain = rows["lying_gain"].query("vot != declared_vot")[f"{measure}_gain_usd_h"].droplevel("class")
    why = "A winner's payment follows what it declares, so declaring less pays as long as it still wins."
    return [finding("Gain of the best lie", estimates(gain), "$/h", high=0, always=True, why=why)]


def _vips(rows: Rows, measure: str) -> list[Finding]:
    saved = _at(rows["vip"].query("density >= 33.3")[_TIME[measure]], "high")
    why = "Once VIPs win every game, the vehicles ahead set the cap, and money cannot raise it."
    above_40 = _at(saved, high_vot=100) - _at(saved, high_vot=40)
    return [
        finding("Saved at 60 $/h", estimates(_at(saved, high_vot=60)), "%", 10, 35),
        finding("The most saved", estimates(saved).nlargest(1, "value"), "%", *_about(38), why=why),
        finding("Change above 40 $/h", estimates(above_40), "points", -2, 2),
    ]


def _no_harm(rows: Rows) -> list[Finding]:
    saved = rows["speed_density"]["time_saved_pct"]
    return [
        finding("The road's time saved", estimates(_at(saved, "all")), "%", -0.5),
        finding("Non-traders' time saved", estimates(_at(saved, "ntv")), "%", -2, 2),
    ]


def _lead(rows: Rows) -> list[Finding]:
    speed = _at(rows["speed_density"].query(_ACTIVE)["speed_kmh"], penetration=1)
    low = _at(speed, "low")
    lead = estimates(100 * (_at(speed, "high") / low.where(low > 0) - 1))
    return [
        finding("High VOT's lead", lead, "%", 0),
        finding("Its greatest lead", lead.nlargest(1, "value"), "%", *_about(60)),
    ]


def _by_penetration(rows: Rows) -> list[Finding]:
    speed = rows["speed_by_penetration"].query(_ACTIVE)["speed_kmh"]
    change = _at(speed, penetration=1) - _at(speed, penetration=0.1)
    high, low = (_at(change, driver) for driver in _CLASSES)
    return [
        finding("High VOT's change", estimates(high), "km/h", 0),
        finding("Low VOT's change", estimates(low), "km/h", high=0, why=_SMOOTHER),
        finding("The rise less the fall", estimates(high + low), "km/h", 0),
    ]


def _by_ratio(rows: Rows) -> list[Finding]:
    speed = rows["speed_by_ratio"].query(_ACTIVE)["speed_kmh"]
    shares, form = _levels(speed, "high_share"), "{:.0%} to {:.0%} high VOT"
    return [
        finding(
            f"{c.title()} VOT's change", _steps(_at(speed, c), "high_share", shares, form), "km/h", high=0
        )
        for c in _CLASSES
    ]


def _waves(rows: Rows) -> list[Finding]:
    severity = rows["shock_waves"]["severity_kmh"]
    why = "Trading changes who gets a gap, not the dawdling that starts a wave."
    without = _at(severity, penetration=0)
    change = 100 * (_at(severity, penetration=1) / without.where(without > 0) - 1)
    return [
        finding("Change in severity at 13.3", estimates(_at(change, density=13.3)), "%", high=0, why=why),
        finding("Change in severity at 33.3", estimates(_at(change, density=33.3)), "%", -10, 10),
    ]


_SMOOTHER = "Near capacity, trading speeds up the whole road, and low VOT shares in that."
_LEDGER_NETS = (
    "Between two low-VOT drivers the one with more time at stake wins, so the class nets some time."
)
_BY_MEASURE: dict[int, Callable[[Rows, str], list[Finding]]] = {
    2: _signs,
    3: _both_benefit,
    4: _growth,
    5: _free_or_few,
    6: _jam,
    7: _two_lies,
    8: _truthfulness,
    9: _vips,
}
_OTHERS: dict[int, Callable[[Rows], list[Finding]]] = {
    1: _example,
    10: _no_harm,
    11: _lead,
    12: _by_penetration,
    13: _by_ratio,
    14: _waves,
}
