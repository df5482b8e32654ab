"""The claims as HTML, for the report and the dashboard. The style is in static/claims.css."""

from collections import Counter
from collections.abc import Sequence
from html import escape
from importlib import resources
from typing import TYPE_CHECKING

from lanegame.experiments.paper.claim_texts import TEXTS

from ._panels import MEASURE_NAMES

if TYPE_CHECKING:
    from lanegame.experiments import Reproduction
    from lanegame.experiments.paper.verdicts import Claim, Finding

_HEADINGS = ("", "Claim", "The paper", "Here, with 95% interval", "Verdict")
_MARKS = {"holds": "✓", "partly": "◐", "differs": "✗", "too noisy to say": "?"}


def static(name: str) -> str:
    return (resources.files(__package__) / "static" / name).read_text(encoding="utf-8")


def claims_to_come() -> str:
    claimed = "".join(f"<li>{escape(text.statement)}</li>" for text in TEXTS.values())
    return f"<p class=lg-caption>Which do you expect to hold?</p><ol>{claimed}</ol>"


def claims_card(result: "Reproduction", measure: str) -> str:
    """The score and the table, with their style."""
    from lanegame.experiments.paper.verdicts import RULE  # brings pandas with it

    both = result.claims, result.ledger_claims
    claims, others = both if measure == "measured" else reversed(both)
    return (
        f"<style>{static('claims.css')}</style><div class=lg-row>{score(claims)}<p class=lg-caption>"
        f"Time and benefit are {MEASURE_NAMES[measure]}. Click a claim for its criterion.</p></div>"
        f"<div class=lg-scroll>{claims_table(claims, others)}<p class=lg-caption>"
        f"Where a claim spans many cases, the figure is the median one. {RULE}</p></div>"
    )


def score(claims: Sequence["Claim"]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    badges = (_badge(verdict, f"{verdict}: {counts[verdict]}") for verdict in _MARKS if counts[verdict])
    return f"<p class=lg-score>{' '.join(badges)}</p>"


def claims_table(claims: Sequence["Claim"], others: Sequence["Claim"]) -> str:
    """A row for each claim, which opens to its evidence. `others` are the claims by the other measure."""
    head = "".join(f"<span>{text}</span>" for text in _HEADINGS)
    rows = "".join(map(_row, claims, others))
    return f"<div class=lg-claims><div class=lg-claims-head aria-hidden=true>{head}</div>{rows}</div>"


def _row(claim: "Claim", other: "Claim") -> str:
    ours = "".join(
        f'<span data-mark="{_MARKS[part.verdict]}">{escape(part.name)}: <b>{escape(part.ours)}</b></span>'
        for part in claim.figures
    )
    why = "" if claim.verdict == "holds" else f"<small>{escape(claim.explanation)}</small>"
    more = [f"<b>Criterion.</b> {escape(claim.criterion)}"]
    if claim.verdict == "holds":
        more.append(f"<b>Result.</b> {escape(claim.explanation)}")
    aside = ""
    if other.measure:
        name = MEASURE_NAMES[other.measure]
        more.append(f"<b>{name.capitalize()}: {other.verdict}.</b> {escape(other.explanation)}")
        if other.verdict != claim.verdict:
            aside = f"<small>{other.measure}: {other.verdict}</small>"
    return (
        f"<details data-claim={claim.id}><summary><span>{claim.id}</span>"
        f"<span class=lg-statement>{escape(claim.statement)}{why}</span>"
        f"<span class=lg-paper>{escape(claim.paper)}</span><span class=lg-ours>{ours}</span>"
        f"<span class=lg-judged>{_badge(claim.verdict, claim.verdict)}{aside}</span></summary>"
        f"<div>{''.join(f'<p>{text}</p>' for text in more)}"
        f"<ul>{''.join(map(_part, claim.figures))}</ul></div></details>"
    )


def _part(part: "Finding") -> str:
    where = f" ({part.where})" if part.where else ""
    counts = f"Agree: {part.agree}, disagree: {part.disagree}, unclear: {part.unclear}."
    text = escape(f"{part.name}: {part.ours}{where}. {counts}")
    return f"<li>{_badge(part.verdict, part.verdict)} {text}</li>"


def _badge(verdict: str, text: str) -> str:
    mark = f"<i aria-hidden=true>{_MARKS[verdict]}</i>"
    return f'<span class=lg-badge data-verdict="{verdict}">{mark}{text}</span>'
