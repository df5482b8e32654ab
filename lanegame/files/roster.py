"""A class's entries for the tournament."""

import math
import re

import pandas as pd

from lanegame._checks import number
from lanegame.files._headings import UNKNOWN, person_role
from lanegame.files._sheet import Cell, cell_text, quoted
from lanegame.files._text import Source
from lanegame.files.columns import ROLES, Choice, Kind, Wanted, choose, narrowed
from lanegame.files.names import CLASS_LIST, Problems, counts_rows, guess_names, people
from lanegame.files.numbers import CURRENCY, Numbers, looks_numeric
from lanegame.files.table import Column, refuse

MAX_VOT = 1000

_VOTS = ("declared_vot", "true_vot")
_OTHER_UNIT = re.compile(r"\bcents?\b|¢|%|(?:/ ?|\bper )(?:s|sec|second|min|minute|day|week|month|year|km)\b")
_NOT_DOLLARS = {"€": "€", "eur": "€", "£": "£", "gbp": "£", "pou": "£", "¥": "¥", "₹": "₹", "chf": "CHF"}
_NOT_DOLLARS |= {"元": "¥"}
_SPLIT_NUMBER = re.compile(r'(?:"[^"]*"|[^,"]*),( *)(\D?\d+,\d+)\D{0,10}')


def read_roster(
    source: Source,
    *,
    true_vot: float | None = None,
    encoding: str | None = None,
    columns: Wanted | None = None,
) -> pd.DataFrame:
    """The columns `name`, `declared_vot` and `true_vot` ($/h) from a CSV, TSV or xlsx file or its bytes.

    `true_vot` stands in wherever the table gives none. `columns` says by heading or letter where to find
    any of the three, as in {"name": "Nickname", "declared_vot": "D"}; the rest is guessed. All bad values are
    reported in one `ValueError`. Whatever had to be assumed is listed in the result's `.attrs["notes"]`.
    """
    common = None if true_vot is None else number("true_vot", true_vot, 0, MAX_VOT, "$/h")
    choice = choose(source, ROSTER, columns, encoding).settled()
    if common is None and not choice["true_vot"]:
        raise ValueError(
            "the roster has no 'True VOT' column; add one, or set one true VOT for the whole class"
        )
    roster = entries_in(choice, None if common is None else f"{common:g} $/h")
    if common is not None:
        roster["true_vot"] = roster["true_vot"].fillna(common)
    return roster


def entries_in(choice: Choice, common: str | None) -> pd.DataFrame:
    """The roster, with NaN wherever the `common` true VOT, given in words, is to stand in."""
    table = choice.settled().table
    if several := [role for role in _VOTS if len(choice[role]) > 1]:
        raise ValueError(f"only one column can hold the {ROLES[several[0]]}")
    notes = [*table.notes, *choice.notes]
    problems: Problems = []
    names = people(choice, notes, problems, answer=choice["declared_vot"][0])
    rows = list(dict.fromkeys([*names, *(row for row, _ in problems)]))
    vots = {c: {row: c.cell(table.rows[row]) for row in rows} for role in _VOTS for c in choice[role]}
    amounts = (cell for cells in vots.values() for cell in cells.values())
    numbers = Numbers.of(amounts, table.sheet.separator, money=True)
    notes += [*numbers.notes(), *_check_units(vots)]

    values = {"true_vot": [math.nan] * len(rows)}
    for role, (column, cells) in zip(_VOTS, vots.items(), strict=False):
        optional = role == "true_vot" and common is not None
        values[role] = [
            math.nan if optional and cell == "" else _vot(numbers, cell, row, column, problems)
            for row, cell in cells.items()
        ]
        if optional and (blank := list(cells.values()).count("")):
            notes.append(f"True VOT is empty in {blank} of {len(rows)} rows, which were given {common}.")
    refuse([f"row {row}, {problem}" for row, problem in sorted(problems)])
    roster = pd.DataFrame({"name": list(names.values())} | {role: values[role] for role in _VOTS})
    roster.attrs["notes"] = notes
    return roster


def _guess(choice: Choice) -> None:
    if not choice.table.header_row and not choice.columns and _take_in_order(choice):
        return
    guess_names(choice, nicknames=True)
    for role in _VOTS:
        headed = choice.headed(role)
        candidates = [column for column in headed if any(map(looks_numeric, column.sample))]
        if role == "declared_vot" and not choice[role]:
            amounts = _amounts(choice)
            choice.settle(role, candidates or [c for c in amounts if not c.constant] or headed[:1])
            if role in choice.open and not choice.open[role]:
                choice.open[role] = amounts
        elif headed and role not in choice.columns:
            choice.settle(role, candidates or headed[:1])


ROSTER = Kind((*CLASS_LIST.roles, *_VOTS), person_role, _guess)


def _amounts(choice: Choice) -> list[Column]:
    """The columns whose contents could be declarations, whatever their headings."""
    numeric = [c for c in choice.free() if c.holds == "numbers" and c.role == UNKNOWN]
    return narrowed(
        [c for c in numeric if not (c.index == 0 and counts_rows(c)) and not all(map(_is_code, c.filled))],
        lambda column: re.search(
            rf"(?i)(?<![a-z]){CURRENCY}(?![a-z])", f"{column.heading} {column.filled[0]}"
        ),
    )


def _is_code(cell: Cell) -> bool:
    """Too large for a VOT: an id, or a date that a spreadsheet has turned into a number."""
    return bool(re.fullmatch(r"\d{4,}(?:[.,]\d+)?", cell_text(cell)))


def _take_in_order(choice: Choice) -> bool:
    """Typed rows are a name, a declared VOT and perhaps a true VOT."""
    sheet = choice.table.sheet
    name, *vots = (column for column in choice.table.columns if column.filled)
    if len(vots) not in (1, 2) or not looks_numeric(vots[0].sample[0]):
        return False
    if all(map(looks_numeric, name.sample)) or name.holds == "times" or all(map(_is_code, vots[0].filled)):
        return False
    choice.columns |= {role: [c] for role, c in zip(("name", *_VOTS), (name, *vots), strict=False)}
    if len(vots) == 2:
        if sheet.separator == ",":
            _refuse_split_numbers(sheet.text, ragged="" in vots[1].sample)
        choice.notes.append(
            "There is no header, so the columns were read as name, declared VOT and true VOT."
        )
    elif sheet.separator == " ":
        choice.notes.append(
            "There is no header, so the last number in each row was read as the declared VOT."
        )
    return True


def _refuse_split_numbers(text: str, ragged: bool) -> None:
    matches = ((row, _SPLIT_NUMBER.fullmatch(line[:200])) for row, line in enumerate(text.split("\n"), 1))
    refuse(
        [
            f"row {row}, column B: {quoted(match[2])} could be one number or two; "
            "write a decimal point, or a space after the comma"
            for row, match in matches
            if match and (match[1] or ragged)
        ]
    )


def _vot(numbers: Numbers, cell: Cell, row: int, column: Column, problems: Problems) -> float:
    try:
        if not 0 <= (value := numbers.value(cell)) <= MAX_VOT:
            raise ValueError(f"{quoted(cell)} is outside 0 to {MAX_VOT:,} $/h")
    except ValueError as error:
        problems.append((row, f"{column}: {error}"))
        return math.nan
    return value


def _check_units(vots: dict[Column, dict[int, Cell]]) -> list[str]:
    """The game is the same in any one currency, but not in a mixture, nor per minute."""
    places: dict[str, str] = {}
    for column, cells in vots.items():
        heading = column.words
        if _OTHER_UNIT.search(heading):
            raise ValueError(f"{column} is not in $/h; convert its values and change its heading")
        amounts = {
            f"row {row}, {column}": cell_text(cell).casefold()
            for row, cell in cells.items()
            if looks_numeric(cell)
        }
        for place, text in {str(column): heading, **amounts}.items():
            if sign := re.search(rf"(?<![a-z]){CURRENCY}(?![a-z])", text, re.IGNORECASE):
                places.setdefault(_NOT_DOLLARS.get(sign[0][:3], "$"), place)
    if len(places) > 1:
        found = " and ".join(f"{place} is in {sign}" for sign, place in places.items())
        raise ValueError(f"{found}; use one currency")
    return [f"Amounts in {sign} are shown as $, without conversion." for sign in places if sign != "$"]
