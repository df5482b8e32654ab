"""The students' names from a class list, which unlike a tournament's roster needs no other column."""

from ._numbers import looks_numeric
from ._roster import MAX_STUDENTS, _names
from ._roster_layout import FIRST_NAME, LAST_NAME, NAME, _role_of
from ._sheet import Sheet, cell_text
from ._table import Column, Layout, Table, find_table, read_sheets, refuse
from ._text import Source

__all__ = ["MAX_STUDENTS", "read_names"]

_PARTS = (NAME, FIRST_NAME, LAST_NAME)
_CLASS_LIST = Layout(
    role_of=lambda heading: role if (role := _role_of(heading)) and role.name in _PARTS else None,
    is_header=bool,
    is_unit=lambda _: False,
    numeric_roles=(),
)


def read_names(source: Source, encoding: str | None = None) -> tuple[list[str], list[str]]:
    """The names, and notes on what had to be assumed."""
    sheets = read_sheets(source, encoding)
    table = find_table(sheets, _CLASS_LIST) or _without_header(sheets[0])
    if len(table.rows) > MAX_STUDENTS:
        raise ValueError(f"the roster has {len(table.rows):,} rows; the limit is {MAX_STUDENTS} students")
    problems = [(row, f"{summary}; remove the row") for row, summary in table.summaries.items()]
    names = _names(table, problems)
    refuse([f"row {row}, {problem}" for row, problem in sorted(problems)])
    return names, table.notes


def _without_header(sheet: Sheet) -> Table:
    """Each row is a name, of which a comma may have made two cells. Numbers beside it are left out."""
    rows = [[cell for cell in cells if cell != ""] for cells in sheet.rows.values()]
    words = [[cell for cell in cells if not looks_numeric(cell)] or cells[:1] for cells in rows]
    names = Column(0, "", [", ".join(map(cell_text, cells)) for cells in words])
    note = "There is no heading such as 'Name', so every row was read as a name."
    return Table(list(sheet.rows), {NAME: names}, sheet.separator, [*sheet.notes, note], {})
