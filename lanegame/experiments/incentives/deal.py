"""Private values of time for a tournament: numbered slips to hand out, and the same values for its roster."""

import hashlib
import re

import pandas as pd

from lanegame._checks import whole
from lanegame.traffic import driver_spread
from lanegame.traffic.limits import MAX_SEED

from .tournament import MAX_STUDENTS, checked_roster

_VALUES = [driver.vot for driver in driver_spread()]
_STYLE = (
    "@page { margin: 12mm; } body { margin: 0; font: 11pt/1.35 system-ui, sans-serif; }"
    "section { display: inline-block; box-sizing: border-box; width: 50%; padding: 5mm; vertical-align: top;"
    " border: 1px dashed #888; break-inside: avoid; } h2, p { margin: 0.2em 0; font-size: 1em; }"
)


def deal_values(roster: pd.DataFrame, deal: int) -> pd.DataFrame:
    """The roster with each `true_vot` as on the slips of `deal`. Each name ends with its slip's number."""
    deal, holders = _checked(deal), dict[int, str]()
    for name in map(str, checked_roster(roster)["name"]):
        found = re.search(r"(?<!\d)\d{1,3}$", name)
        slip = int(found[0]) if found else 0
        if not 1 <= slip <= MAX_STUDENTS:
            raise ValueError(
                f"with a deal, a name must end with its slip's number, as in 'Student 07': {name!r}"
            )
        if slip in holders:
            raise ValueError(f"{holders[slip]!r} and {name!r} both have slip {slip}")
        holders[slip] = name
    return roster.assign(true_vot=[_value(deal, slip) for slip in holders])


def slips_page(deal: int, count: int) -> str:
    """A page to print and cut up. It leaves out the deal's number, which would tell everyone's value."""
    deal = _checked(deal)
    slips = (
        f"<section><h2>Slip {slip}</h2>"
        f"<p>An hour of your time is worth <b>{_value(deal, slip):g} dollars</b>. "
        "Tell nobody. You may declare any value.</p>"
        f"<p>End your name with this slip's number, as in <b>Student {slip:02}</b>.</p></section>"
        for slip in range(1, whole("the number of slips", count, 1, MAX_STUDENTS) + 1)
    )
    return (
        '<!doctype html>\n<html lang="en-GB"><meta charset="utf-8"><link rel="icon" href="data:,">'
        f"<title>Private values · lanegame</title><style>{_STYLE}</style>{''.join(slips)}</html>\n"
    )


def _checked(deal: int) -> int:
    return whole("deal", deal, 1, MAX_SEED)


def _value(deal: int, slip: int) -> float:
    """Each pack of slips holds every value once. A hash shuffles it, since printed slips outlive a Python."""
    pack, place = divmod(slip - 1, len(_VALUES))
    return sorted(_VALUES, key=lambda vot: hashlib.sha256(f"{deal}/{pack}/{vot:g}".encode()).digest())[place]
