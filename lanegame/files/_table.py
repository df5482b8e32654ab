"""The one reader under rosters and detector tables: find the sheet, the header and the columns."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from lanegame.files._delimited import read_delimited
from lanegame.files._numbers import looks_numeric
from lanegame.files._sheet import Cell, Sheet, cell_text, column_letter, quoted
from lanegame.files._text import Source, decode, read_bytes

MAX_PROBLEMS_SHOWN = 12
_HEADER_SEARCH_ROWS = 50
_HEADER_SEARCH_CHARACTERS = 100_000
_SUMMARY = re.compile(r"(?:grand |class )?(?:totals?|sum|average|mean|median):?", re.IGNORECASE)
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a compressed archive",
    rb"\{\\rtf": "rich text (.rtf)",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|table|\?xml)": "a web page or XML",
    rb'\s*(?:\[\s*)?\{\s*"': "JSON",
}


@dataclass(frozen=True)
class Role:
    """What a heading says its column holds. Of two columns in one role, the lower rank is taken."""

    name: str
    rank: int = 0


@dataclass(frozen=True)
class Layout:
    """How to recognise one kind of table."""

    role_of: Callable[[str], Role | None]
    is_header: Callable[[Collection[str]], bool]
    is_unit: Callable[[str], bool]
    numeric_roles: Collection[str]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    cells: list[Cell]

    def __str__(self) -> str:
        return f"column {column_letter(self.index)}" + (f" ({quoted(self.heading)})" if self.heading else "")


@dataclass(frozen=True)
class Table:
    """Columns by role, each with one cell for each of `rows`, of which `summaries` are not data."""

    rows: list[int]
    columns: dict[str, Column]
    separator: str
    notes: list[str]
    summaries: dict[int, str]


def read_sheets(source: Source, encoding: str | None) -> list[Sheet]:
    """The sheets that are not empty. The content tells the format, whatever the file is called."""
    data = read_bytes(source)
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, data[:1000]):
            raise ValueError(f"this is {kind}, which cannot be read; save the table as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from lanegame.files._workbook import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(data)
    else:
        sheets = [read_delimited(decode(data, encoding))]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise ValueError("the table is empty")
    return sheets


def plain_words(heading: str) -> str:
    """A heading in lower case, with camelCase and snake_case taken apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", unicodedata.normalize("NFKC", heading[:400]))
    return " ".join(spaced.casefold().split())


def find_table(sheets: list[Sheet], layout: Layout) -> Table | None:
    """The table of the first sheet that has the header that `layout` asks for."""
    found = [(sheet, row) for sheet in sheets if (row := _header_row(sheet, layout))]
    if not found:
        return None
    sheet, header_row = found[0]
    notes = [*sheet.notes, *sheet_notes([sheet for sheet, _ in found])]
    header = sheet.rows[header_row]
    body = {row: cells for row, cells in sheet.rows.items() if row > header_row and cells != header}
    headings = [cell_text(cell) for cell in header]
    if body and _is_units_row(body[min(body)], headings, layout):
        for index, unit in enumerate(body.pop(min(body))[: len(headings)]):
            headings[index] += f" ({cell_text(unit).strip('()[]')})" if unit not in ("", "-") else ""
    if not body:
        raise ValueError(f"there are no rows below the header in row {header_row}")
    if sheet.separator:
        _refuse_long_rows(body, len(header), sheet.separator)

    candidates: dict[str, list[tuple[int, Column]]] = {}
    for index, heading in enumerate(headings):
        if role := layout.role_of(heading):
            candidates.setdefault(role.name, []).append((role.rank, take_column(body, index, heading)))
    columns = {
        role: _choose(role, ranked, role in layout.numeric_roles, header_row, notes)
        for role, ranked in candidates.items()
    }
    above = {row: cells for row, cells in sheet.rows.items() if row < header_row}
    numeric = [take_column(above, columns[role].index) for role in layout.numeric_roles if role in columns]
    if any(looks_numeric(cell) for column in numeric for cell in column.cells):
        notes.append(f"The numbers above the header in row {header_row} were left out.")
    return Table(list(body), columns, sheet.separator, notes, find_summaries(body))


def find_summaries(rows: dict[int, list[Cell]]) -> dict[int, str]:
    """What to say of each row at the foot of a table that is labelled as a total or an average."""
    summaries = {}
    for row in reversed(rows):
        index, label = next((index, cell) for index, cell in enumerate(rows[row]) if cell != "")
        if not _SUMMARY.fullmatch(cell_text(label)):
            break
        summaries[row] = f"column {column_letter(index)}: {quoted(label)} marks a summary of the other rows"
    return summaries


def take_column(rows: dict[int, list[Cell]], index: int, heading: str = "") -> Column:
    return Column(index, heading, [cells[index] if index < len(cells) else "" for cells in rows.values()])


def sheet_notes(sheets: list[Sheet]) -> list[str]:
    if len(sheets) == 1:
        return []
    others = ", ".join(quoted(sheet.title) for sheet in sheets[1:6])
    return [
        f"Sheet {quoted(sheets[0].title)} was read, and not {others}. "
        "To read another, save the workbook with that sheet open."
    ]


def no_header(sheets: list[Sheet], wanted: str) -> ValueError:
    """The error for a table without the right headings. It shows the row that is most like a header."""
    start = islice(sheets[0].rows.items(), _HEADER_SEARCH_ROWS)
    row, cells = max(start, key=lambda item: sum(cell != "" for cell in item[1]))
    shown = [quoted(cell) for cell in cells if cell != ""]
    found = ", ".join(shown[:10]) + (", …" if len(shown) > 10 else "")
    hint = "; separate cells with commas, semicolons or tabs" if len(shown) == 1 else ""
    return ValueError(f"no header names {wanted}; row {row} has {found}{hint}")


def refuse(problems: Sequence[str], advice: str = "") -> None:
    """Raise one error for all the problems, if there are any."""
    if not problems:
        return
    lines = list(problems[:MAX_PROBLEMS_SHOWN])
    if len(problems) > len(lines):
        lines.append(f"and {len(problems) - len(lines):,} more")
    if len(problems) > 1:
        lines.insert(0, f"the table has {len(problems):,} problems:")
    raise ValueError("\n".join([*lines, advice]).rstrip())


def _header_row(sheet: Sheet, layout: Layout) -> int | None:
    """The fullest row that reads as a header before the numbers begin: a title can use the same words."""
    best, best_size, searched = None, (0, 0), 0
    for row, cells in islice(sheet.rows.items(), _HEADER_SEARCH_ROWS):
        if searched > _HEADER_SEARCH_CHARACTERS or (best and any(map(looks_numeric, cells))):
            break
        filled = [cell_text(cell) for cell in cells if cell != ""]
        searched += sum(map(len, filled))
        roles = {role.name for text in filled if (role := layout.role_of(text))}
        if layout.is_header(roles) and (len(roles), len(filled)) > best_size:
            best, best_size = row, (len(roles), len(filled))
    return best


def _is_units_row(cells: list[Cell], headings: list[str], layout: Layout) -> bool:
    if set(cells) <= {"", "-"}:
        return True
    under_roles = [
        cell_text(cell)
        for cell, heading in zip(cells, headings, strict=False)
        if cell not in ("", "-") and layout.role_of(heading)
    ]
    return bool(under_roles) and all(layout.is_unit(text) and not looks_numeric(text) for text in under_roles)


def _refuse_long_rows(body: dict[int, list[Cell]], width: int, separator: str) -> None:
    """A stray separator shifts every cell after it, so no cell of such a row can be trusted."""
    refuse(
        [
            f"row {row} has {len(cells)} cells but the header has {width}; "
            f"put quotation marks round a name or number that contains {separator!r}"
            for row, cells in body.items()
            if any(cells[width:])
        ]
    )


def _choose(role: str, ranked: list[tuple[int, Column]], numeric: bool, row: int, notes: list[str]) -> Column:
    """Forms add columns with similar headings, which often give themselves away by what they hold."""
    if len(ranked) == 1:
        return ranked[0][1]
    fits = looks_numeric if numeric else bool
    ranked = [item for item in ranked if any(map(fits, item[1].cells))] or ranked[:1]
    top_rank, chosen = min(ranked, key=lambda item: item[0])
    for rank, other in ranked:
        if other.cells == chosen.cells:
            continue
        if rank == top_rank:
            raise ValueError(
                f"row {row}: both {chosen} and {other} could hold the {role}; rename or remove one of them"
            )
        if numeric:
            notes.append(f"The {role} was taken from {chosen}, not {other}.")
    return chosen
