"""From figures for each seed to a verdict, by one rule for all claims."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanegame.sweeps.intervals import over_seeds

HOLDS, PARTLY, DIFFERS, NOISY = "holds", "partly", "differs", "too noisy to say"
RULE = (
    "A claim is split into parts, and a part into comparisons, each made seed by seed. A comparison agrees "
    "if its whole 95% interval is in the stated range, disagrees if none of it is, and is otherwise unclear. "
    "A part is too noisy to say if most comparisons are unclear. It holds if nine in ten of the clear ones "
    "agree, differs if fewer than half do, and otherwise holds partly. A claim holds if all its parts do. "
    "If a part fails, the claim holds partly, or differs if no part holds even partly. "
    "“About” means within a tenth."
)
_PLACES = {
    "true_class": "{} VOT",
    "class": "{} VOT",
    "declares": "declaring {:g} $/h",
    "density": "{:g} veh/km",
    "penetration": "{:.0%} trading",
    "step": "{}",
}


@dataclass(frozen=True)
class Finding:
    """One part of a claim. `value` ± `ci` is its median comparison, or the worst one if none may fail."""

    name: str
    unit: str
    low: float | None
    high: float | None
    value: float | None
    ci: float | None
    where: str
    agree: int
    disagree: int
    unclear: int
    verdict: str
    explanation: str

    @property
    def ours(self) -> str:
        return "no vehicles to measure" if self.value is None else amount(self.value, self.ci, self.unit)


@dataclass(frozen=True)
class Claim:
    """`measure` is "measured" or "ledger", or None for a claim that is the same by both."""

    id: int
    statement: str
    paper: str
    criterion: str
    measure: str | None
    verdict: str
    explanation: str
    figures: tuple[Finding, ...]

    @property
    def ours(self) -> str:
        return "; ".join(f"{part.name}: {part.ours}" for part in self.figures)


def amount(value: float, ci: float | None, unit: str) -> str:
    size = max(abs(value), ci or 0)
    decimals = 1 if size >= 10 else 2 if size >= 0.1 or not size else 3 if size >= 0.01 else 4
    text = f"{value:z.{decimals}f}".replace("-", "−") + (f" ± {ci:.{decimals}f}" if ci else "")
    return _with_unit(text, unit)


def estimates(samples: "pd.Series[float]") -> pd.DataFrame:
    """A row with "value" and "value_ci" for each comparison, from figures indexed by place and replicate."""
    places = [str(name) for name in samples.index.names if name != "replicate"]
    rows = samples.rename("value").reset_index().assign(everywhere=0)
    return over_seeds(rows, places or ["everywhere"], ["value"]).dropna(subset="value")


def finding(
    name: str,
    rows: pd.DataFrame,
    unit: str,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    why: str = "",
    always: bool = False,
    every: str = "",
) -> Finding:
    """Judge whether the `estimates` lie between `low` and `high`.

    why: what in the model makes the part fail, said only if it does.
    always: the part claims that there is no exception, so it differs if more than a tenth of all comparisons
        disagree. Chance alone makes a fortieth do so, so fewer are too noisy to say.
    every: a column such as "class". A comparison then counts once, for the worst of its rows.
    """
    bottom, top = rows["value"] - rows["value_ci"], rows["value"] + rows["value_ci"]
    agrees, disagrees = (low < bottom) & (top < high), (top <= low) | (high <= bottom)
    beyond = pd.concat([low - rows["value"], rows["value"] - high], axis=1).max(axis=1)
    rows = rows.assign(doubt=1 - agrees.astype(int) + disagrees.astype(int), beyond=beyond)
    rows = rows.sort_values(["doubt", "beyond"], ascending=False)
    if every:
        rows = rows.drop_duplicates([place for place in _PLACES if place in rows and place != every])
    agree, unclear, disagree = (int((rows["doubt"] == level).sum()) for level in range(3))
    verdict = _part_verdict(agree, disagree, unclear, always)
    shown: Any = None
    if len(rows):
        shown = rows.iloc[0] if always else rows.sort_values("value").iloc[len(rows) // 2]
    explanation = ""
    if not len(rows):
        explanation = f"{name}: there are no vehicles to measure."
    elif verdict == NOISY and len(rows) == 1:
        explanation = f"{name}: the interval lies across the edge of the range, {_range(low, high, unit)}."
    elif verdict == NOISY and unclear > agree + disagree:
        explanation = f"{name}: {unclear} of {len(rows)} comparisons are unclear."
    elif disagree and len(rows) == 1:
        figure = amount(shown["value"], shown["value_ci"], unit)
        explanation = f"{name}: {figure}, where the claim needs {_range(low, high, unit)}. {why}".strip()
    elif disagree:
        explanation = f"{name}: {_exceptions(rows[rows['doubt'] == 2], agree + disagree, unit)}"
        explanation += f" {why}" if why and verdict in (PARTLY, DIFFERS) else ""
    return Finding(
        name=name,
        unit=unit,
        low=_finite(low),
        high=_finite(high),
        value=None if shown is None else _finite(shown["value"]),
        ci=None if shown is None else _finite(shown["value_ci"]),
        where="" if shown is None else _place(shown),
        agree=agree,
        disagree=disagree,
        unclear=unclear,
        verdict=verdict,
        explanation=explanation,
    )


def _part_verdict(agree: int, disagree: int, unclear: int, always: bool) -> str:
    clear = agree + disagree
    if always and disagree:
        return DIFFERS if 10 * disagree > clear + unclear else NOISY
    if not clear or unclear > clear:
        return NOISY
    return HOLDS if 10 * agree >= 9 * clear else DIFFERS if 2 * agree < clear else PARTLY


def overall(parts: Sequence[Finding]) -> tuple[str, str]:
    """A claim's verdict and its explanation."""
    verdicts = {part.verdict for part in parts}
    if verdicts & {PARTLY, DIFFERS}:
        verdict = PARTLY if verdicts & {HOLDS, PARTLY} else DIFFERS
    else:
        verdict = NOISY if NOISY in verdicts else HOLDS
    sentences = [part.explanation for part in parts if part.verdict != HOLDS]
    if verdict == HOLDS:
        agree, disagree = sum(part.agree for part in parts), sum(part.disagree for part in parts)
        sentences = [f"{agree} of {agree + disagree} clear comparisons agree."]
        sentences += [part.explanation for part in parts if part.explanation]
    elif verdict == NOISY:
        sentences.append("A longer road, a longer run or more seeds may settle it.")
    return verdict, " ".join(sentences)


def _exceptions(against: pd.DataFrame, clear: int, unit: str) -> str:
    worst = against.iloc[0]
    figure, place = amount(worst["value"], worst["value_ci"], unit), _place(worst)
    figure += f" ({place})" if place else ""
    if clear == 1:
        return f"the only clear comparison disagrees, with {figure}."
    text = f"{len(against)} of {clear} clear comparisons"
    if len(against) == 1:
        return f"{text} disagrees, with {figure}."
    text += " disagree"
    if "density" in against and against["density"].nunique() <= 2:
        text += f", all at {', '.join(f'{d:g}' for d in sorted(against['density'].unique()))} veh/km"
    return f"{text}; the furthest off is {figure}."


def _range(low: float, high: float, unit: str) -> str:
    ends = (
        f"below {high:g}"
        if math.isinf(low)
        else f"above {low:g}"
        if math.isinf(high)
        else f"{low:g} to {high:g}"
    )
    return _with_unit(ends.replace("-", "−"), unit)


def _with_unit(text: str, unit: str) -> str:
    return text + ("" if unit.startswith("%") else " ") + unit


def _place(row: "pd.Series[Any]") -> str:
    return ", ".join(form.format(row[name]) for name, form in _PLACES.items() if name in row)


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
