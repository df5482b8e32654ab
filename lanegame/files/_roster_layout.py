"""Which columns of a roster hold the names and the values of time, with or without a header."""

import re

from lanegame.files._numbers import CURRENCY, looks_numeric
from lanegame.files._sheet import Sheet, quoted
from lanegame.files._table import (
    Layout,
    Role,
    Table,
    find_summaries,
    find_table,
    no_header,
    plain_words,
    refuse,
    sheet_notes,
    take_column,
)

NAME, FIRST_NAME, LAST_NAME = "name", "first name", "last name"
DECLARED, TRUE = "declared VOT", "true VOT"

_VOT = r"\b(?:vots?|v\.o\.t|values?|worth)\b"
_TRUE = r"\b(?:true|real|actual|private|honest)"
_ASIDE = r"\([^)]*\)|\[[^]]*\]"
_QUIZ_COLUMN = re.compile(r"^(?:points|feedback) - |\[(?:score|feedback)\]$|^(?:why|explain)\b")
# The first pattern that matches a heading gives its role.
_HEADINGS = {
    r"\b(?:declar(?:e|ed|es|ing|ation)|decl|bids?)\b|^declaredvot": Role(DECLARED),
    rf"\b(?:stated|reported|claimed|announced)\b.*{_VOT}": Role(DECLARED),
    rf"{_TRUE}(?:ly)?\b.*{_VOT}|{_VOT}.*{_TRUE}(?:ly)?\b|^{_TRUE}(?:vot)?$": Role(TRUE),
    r"\bvots?\b|\bv\.o\.t\b|\bvalue.of.(?:\w+ )?time\b|\btime\b.*\b(?:value|worth)\b": Role(DECLARED, 1),
    rf"^(?:your )?value$|^{CURRENCY} ?(?:/|per) ?(?:h|hr|hour)$": Role(DECLARED, 2),
    r"\b(?:file|course|class|form|sheet|module|teacher|tutor|lecturer|middle)(?:'s)? ?name\b": None,
    r"\b(?:user|nick|team|group|screen) ?name\b": Role(NAME, 1),
    r"\bfull ?name\b|\b(?:first|given|fore).*\b(?:last|family|sur)|\b(?:last|family|sur).*\bfirst": Role(
        NAME
    ),
    r"\b(?:first|given|fore)[ -]?names?\b|^first$": Role(FIRST_NAME),
    r"\b(?:last|family|sur)[ -]?names?\b|^last$": Role(LAST_NAME),
    r"\b(?:student)?names?\b": Role(NAME),
    r"^(?:student|player|participant|driver|team|group|alias|pseudonym|who(?: are you)?)s?\W*$": Role(
        NAME, 1
    ),
    r"^(?:student|player|participant) ?(?:id|number|no)\W*$": Role(NAME, 2),
}
_UNIT = re.compile(rf"[(\[]?(?:in )?(?:{CURRENCY}|cents?) ?(?:(?:/|per) ?[a-z]+)?[)\]]?|text", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r'(?:"[^"]*"|[^,"]*),( *)(\D?\d+,\d+)\D{0,10}')


def find_roster(sheets: list[Sheet]) -> Table:
    layout = Layout(
        role_of=_role_of,
        is_header=lambda roles: DECLARED in roles and bool({NAME, FIRST_NAME, LAST_NAME} & set(roles)),
        is_unit=lambda text: bool(_UNIT.fullmatch(text)),
        numeric_roles=(DECLARED, TRUE),
    )
    return find_table(sheets, layout) or _without_header(sheets)


def _role_of(heading: str) -> Role | None:
    """A short aside in brackets counts only where the rest leaves the role open, as in "VOT (true)"."""
    words = plain_words(heading)
    if _QUIZ_COLUMN.search(words):
        return None
    main = _match(re.sub(_ASIDE, "", words).strip(" *:"))
    if main and (main.rank == 0 or (main.name == DECLARED and re.search(r"\((?:[^ )]+ ){2}", words))):
        return main
    return _match(words) or main


def _match(words: str) -> Role | None:
    return next((role for pattern, role in _HEADINGS.items() if re.search(pattern, words, re.I)), None)


def _without_header(sheets: list[Sheet]) -> Table:
    """Rows of a name, a declared VOT and perhaps a true VOT, in that order."""
    sheet = sheets[0]
    used = sorted({index for cells in sheet.rows.values() for index, cell in enumerate(cells) if cell != ""})
    columns = [take_column(sheet.rows, index) for index in used[:4]]
    if not (
        len(columns) in (2, 3)
        and looks_numeric(columns[1].cells[0])
        and not all(map(looks_numeric, columns[0].cells))
    ):
        raise no_header(
            sheets, "the columns 'Name' and 'Declared VOT', nor are the rows of the form 'name, 12'"
        )
    notes = [*sheet.notes, *sheet_notes(sheets)]
    if len(columns) == 3:
        if sheet.separator == ",":
            _refuse_split_numbers(sheet.text, ragged="" in columns[2].cells)
        notes.append("There is no header, so the columns were read as name, declared VOT and true VOT.")
    roles = dict(zip((NAME, DECLARED, TRUE), columns, strict=False))
    return Table(list(sheet.rows), roles, sheet.separator, notes, find_summaries(sheet.rows))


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
