"""A class's entries for the tournament."""

import math
import re
import unicodedata

import pandas as pd

from lanegame._checks import number
from lanegame.files._export import unguard
from lanegame.files._numbers import CURRENCY, Numbers
from lanegame.files._roster_layout import DECLARED, FIRST_NAME, LAST_NAME, NAME, TRUE, find_roster
from lanegame.files._sheet import Cell, cell_text, quoted
from lanegame.files._table import Column, Table, plain_words, read_sheets, refuse
from lanegame.files._text import Source

MAX_STUDENTS = 500
MAX_VOT = 1000
MAX_NAME_LENGTH = 80

# Control and direction marks. The joiners that some scripts and emoji need are not among them.
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]")
_OTHER_UNIT = re.compile(r"\bcents?\b|¢|%|(?:/ ?|\bper )(?:s|sec|second|min|minute|day|week|month|year|km)\b")
_NOT_DOLLARS = {"€": "€", "eur": "€", "£": "£", "gbp": "£", "pou": "£", "¥": "¥", "₹": "₹", "chf": "CHF"}


def read_roster(
    source: Source, *, true_vot: float | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """The columns `name`, `declared_vot` and `true_vot` ($/h) from a CSV, TSV or xlsx file or its bytes.

    `true_vot` stands in wherever the table gives none. All bad values and duplicate names are reported in
    one `ValueError`. Whatever had to be assumed is listed in the result's `.attrs["notes"]`.
    """
    common = None if true_vot is None else number("true_vot", true_vot, 0, MAX_VOT, "$/h")
    table = find_roster(read_sheets(source, encoding))
    if len(table.rows) > MAX_STUDENTS:
        raise ValueError(f"the roster has {len(table.rows):,} rows; the limit is {MAX_STUDENTS} students")
    if common is None and TRUE not in table.columns:
        raise ValueError(
            "the roster has no 'True VOT' column; add one, or set one true VOT for the whole class"
        )
    vots = [table.columns[role] for role in (DECLARED, TRUE) if role in table.columns]
    numbers = Numbers.of((cell for column in vots for cell in column.cells), table.separator, money=True)
    notes = [*table.notes, *numbers.notes(), *_check_units(table.rows, vots, numbers)]

    problems = [(row, f"{summary}; remove the row") for row, summary in table.summaries.items()]
    roster = pd.DataFrame({"name": _names(table, problems)})
    roster["declared_vot"] = _vots(table.rows, vots[0], numbers, None, problems)
    if TRUE in table.columns:
        roster["true_vot"] = _vots(table.rows, vots[1], numbers, common, problems)
        if common is not None and (blank := vots[1].cells.count("")):
            notes.append(
                f"True VOT is empty in {blank} of {len(roster)} rows, which were given {common:g} $/h."
            )
    else:
        roster["true_vot"] = common
    refuse([f"row {row}, {problem}" for row, problem in sorted(problems)])
    roster.attrs["notes"] = notes
    return roster


def _name_columns(columns: dict[str, Column]) -> list[Column]:
    parts = [columns[role] for role in (FIRST_NAME, LAST_NAME) if role in columns]
    if NAME not in columns or len(parts) == 2:
        return parts
    whole = columns[NAME]
    # Beside "Surname" or "First name", a bare "Name" is the other half unless it already holds both.
    if parts and not all(
        cell_text(a) in cell_text(b) for a, b in zip(parts[0].cells, whole.cells, strict=True)
    ):
        return [whole, *parts] if LAST_NAME in columns else [*parts, whole]
    return [whole]


def _names(table: Table, problems: list[tuple[int, str]]) -> list[str]:
    columns = _name_columns(table.columns)
    names = [_tidy(parts) for parts in zip(*(column.cells for column in columns), strict=True)]
    first_rows: dict[str, int] = {}
    for row, name in zip(table.rows, names, strict=True):
        first_row = first_rows.setdefault(unicodedata.normalize("NFKC", name).casefold(), row)
        if not name:
            cause = "the name is empty"
        elif len(name) > MAX_NAME_LENGTH:
            cause = f"{quoted(name)} is longer than {MAX_NAME_LENGTH} characters"
        elif first_row != row:
            cause = f"{quoted(name)} is a duplicate of the name in row {first_row}"
        else:
            continue
        problems.append((row, f"{columns[0]}: {cause}"))
    return names


def _tidy(parts: tuple[Cell, ...]) -> str:
    visible = _INVISIBLE.sub("", " ".join(unguard(cell_text(part)[:1000]) for part in parts))
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _vots(
    rows: list[int], column: Column, numbers: Numbers, default: float | None, problems: list[tuple[int, str]]
) -> list[float]:
    values = []
    for row, cell in zip(rows, column.cells, strict=True):
        value = math.nan
        try:
            value = default if cell == "" and default is not None else numbers.value(cell)
            if not 0 <= value <= MAX_VOT:
                raise ValueError(f"{quoted(cell)} is outside 0 to {MAX_VOT:,} $/h")
        except ValueError as error:
            problems.append((row, f"{column}: {error}"))
        values.append(value)
    return values


def _check_units(rows: list[int], columns: list[Column], numbers: Numbers) -> list[str]:
    """The game is the same in any one currency, but not in a mixture, nor per minute."""
    places: dict[str, str] = {}
    for column in columns:
        heading = plain_words(column.heading)
        if _OTHER_UNIT.search(heading):
            raise ValueError(f"{column} is not in $/h; convert its values and change its heading")
        amounts = {
            f"row {row}, {column}": cell_text(cell).casefold()
            for row, cell in zip(rows, column.cells, strict=True)
            if numbers.readings[cell]
        }
        for place, text in {str(column): heading, **amounts}.items():
            if sign := re.search(rf"(?<![a-z]){CURRENCY}(?![a-z])", text, re.IGNORECASE):
                places.setdefault(_NOT_DOLLARS.get(sign[0][:3], "$"), place)
    if len(places) > 1:
        found = " and ".join(f"{place} is in {sign}" for sign, place in places.items())
        raise ValueError(f"{found}; use one currency")
    return [f"Amounts in {sign} are shown as $, without conversion." for sign in places if sign != "$"]
