"""The one reader under rosters, name lists and detector tables: from a file to columns under a header."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

from lanegame.files._delimited import read_delimited
from lanegame.files._headings import OTHER, UNKNOWN, Role, is_unit, only_says_name, plain_words
from lanegame.files._sheet import Cell, Sheet, cell_text, column_letter, quoted
from lanegame.files._text import Source, decode, read_bytes
from lanegame.files.numbers import looks_numeric

Content = Literal["nothing", "numbers", "times", "addresses", "words"]
Rows = dict[int, list[Cell]]

MAX_PROBLEMS_SHOWN = 12
_HEADER_SEARCH_ROWS = 50
_HEADER_SEARCH_CHARACTERS = 100_000
_SAMPLE_ROWS = 250
_VALUES = ("numbers", "times", "addresses")
_WHO = (Role("name", 1), Role("name", 2), Role("id"), Role("id", 2))  # such as "Team" or "Username"
_CONTENTS: dict[Content, re.Pattern[str]] = {
    "nothing": re.compile(r"(?:[-–—?]*|#?n/a|nan|null|ex|an[oó]nym(?:ous|e)?|anónimo|匿名)$", re.IGNORECASE),
    "times": re.compile(r"(?:.{0,30}\d{4}.{1,12}|[\d/.-]{6,8},? )?\d\d?:\d\d|\d{1,4}([-/.])\d\d?\1\d{2,4}\b"),
    "addresses": re.compile(r"[^@\s]+@[^@\s]+\.\w+$"),
}
_SUMMARY = re.compile(
    r"(?:grand |class |overall |group )?(?:totals?|sum|average|mean|median|summe|gesamt|mittelwert"
    r"|count|m(?:ax|in)imum|highest|lowest|st(?:an)?d(?:ard)?\.? ?dev(?:iation)?"
    r"|(?:gesamt)?durchschnitt|moyenne|promedio|合计|总计|平均)(?: globale| general)?:?"
)
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a compressed archive",
    rb"\{\\rtf": "rich text (.rtf)",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|table|\?xml)": "a web page or XML",
    rb'\s*(?:\[\s*)?\{\s*"': "JSON",
}


def content_of(cell: Cell) -> Content:
    if not isinstance(cell, str) or looks_numeric(cell):
        return "numbers"
    return next((content for content, pattern in _CONTENTS.items() if pattern.match(cell[:100])), "words")


def _usual_content(cells: Sequence[Cell]) -> Content:
    counts: Counter[Content] = Counter()
    for cell, count in Counter(cells).items():
        counts[content_of(cell)] += count
    del counts["nothing"]
    return max(counts, key=lambda content: (counts[content], content != "words"), default="nothing")


def _at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


@dataclass(frozen=True, eq=False)
class Column:
    """`labels` are its cells in each row of the header. A long column is judged by a `sample`."""

    index: int
    heading: str
    labels: list[str]
    role: Role
    sample: list[Cell]

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @cached_property
    def words(self) -> str:
        return plain_words(self.heading)

    @cached_property
    def holds(self) -> Content:
        return _usual_content(self.sample)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.sample if cell != ""]

    @property
    def constant(self) -> bool:
        return len(self.filled) > 1 and len(set(self.filled)) == 1

    @property
    def distinct(self) -> bool:
        """Whether most rows have a value of their own, as with names and unlike with groups."""
        return 2 * len(set(self.filled)) > len(self.filled)

    def cell(self, cells: Sequence[Cell]) -> Cell:
        return _at(cells, self.index)

    def texts(self, count: int) -> list[str]:
        """The first cells, as far as there is room to show them."""
        return [cell_text(cell)[:80] for cell in self.sample[:count]]

    def __str__(self) -> str:
        return f"column {self.letter}" + (f" ({quoted(self.heading)})" if self.heading else "")


@dataclass(frozen=True)
class Table:
    """`rows` are the data, by row number. `header_row` is 0 if there is none; `title` stands above it."""

    sheet: Sheet
    header_row: int
    title: str
    columns: list[Column]
    rows: Rows
    notes: list[str]

    def cells(self, column: Column) -> list[Cell]:
        return [column.cell(cells) for cells in self.rows.values()]


def read_sheets(source: Source, encoding: str | None, *, spaces: bool) -> list[Sheet]:
    """The sheets that are not empty. The content tells the format, whatever the file is called."""
    data = read_bytes(source)
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, data[:1000]):
            raise ValueError(f"this is {kind}, which cannot be read; save the table as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from lanegame.files._workbook import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(data)
    else:
        sheets = [read_delimited(decode(data, encoding), spaces=spaces)]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise ValueError("the table is empty")
    return sheets


def table_in(sheet: Sheet, role_of: Callable[[str], Role], named: Collection[str]) -> Table:
    """`named` are headings that the user has asked for, in `plain_words`."""
    usual = _usual_contents(sheet)
    header_row = _header_row(sheet, usual, role_of, named)
    header = sheet.rows.get(header_row, [])
    above = {row: cells for row, cells in sheet.rows.items() if row < header_row}
    rows = {row: cells for row, cells in sheet.rows.items() if row > header_row and cells != header}
    layers = _header_layers(header, above, rows, usual, role_of) if header else []
    if header and sheet.separator:
        _check_lengths(rows, max(map(len, layers)), sheet.separator)
    notes = [*sheet.notes, *_drop_summaries(rows)]
    if like_data := [cells for cells in above.values() if _fills_like(cells, header, usual)]:
        notes.append(
            f"What stands above the header in row {header_row} was left out, "
            f"such as {quoted(_filled(like_data[0])[0])}."
        )

    data = list(rows.values())
    sample = data[:_SAMPLE_ROWS] + data[_SAMPLE_ROWS :: len(data) // _SAMPLE_ROWS + 1]
    columns = []
    for index in range(max(map(len, layers + data))):
        labels = [cell_text(_at(layer, index)) for layer in layers]
        heading = _heading(*labels) if labels else ""
        columns.append(Column(index, heading, labels, role_of(heading), [_at(row, index) for row in sample]))
    title = " ".join(cell_text(cell)[:200] for cells in above.values() for cell in _filled(cells))
    return Table(sheet, header_row, title, columns, rows, notes)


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


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _usual_contents(sheet: Sheet) -> dict[int, Content]:
    """The columns that hold numbers, times or addresses, judged by rows well below any header."""
    start = list(islice(sheet.rows.values(), 2 * _HEADER_SEARCH_ROWS))
    rows = start[len(start) // 2 :]
    usual = {i: _usual_content([_at(row, i) for row in rows]) for i in range(max(map(len, rows)))}
    return {index: content for index, content in usual.items() if content in _VALUES}


def _words_and_values(cells: Sequence[Cell], usual: Collection[int]) -> tuple[int, int]:
    """How many of each a row has in the columns of values. A header has words there."""
    contents = [content_of(_at(cells, index)) for index in usual]
    return contents.count("words"), sum(content in _VALUES for content in contents)


def _fills_like(cells: list[Cell], header: list[Cell], usual: Collection[int]) -> bool:
    return len(_filled(cells)) >= len(_filled(header)) or _words_and_values(cells, usual)[1] > 0


def _header_row(
    sheet: Sheet, usual: Collection[int], role_of: Callable[[str], Role], named: Collection[str]
) -> int:
    """The row with the most known headings, or else with the most words over columns of values."""
    best, best_score, searched, in_data = 0, (0, 0, 0), 0, False
    for place, (row, cells) in enumerate(islice(sheet.rows.items(), _HEADER_SEARCH_ROWS)):
        texts = [cell_text(cell) for cell in _filled(cells)]
        words, values = _words_and_values(cells, usual)
        if searched > _HEADER_SEARCH_CHARACTERS or (in_data and best_score[0] > 1):
            break
        searched += sum(map(len, texts))
        if values > words:
            in_data |= 2 * values > len(usual) or content_of(texts[0]) != "words"
            continue
        roles = {text if plain_words(text) in named else role_of(text).name for text in texts}
        known = len(roles - {UNKNOWN.name, OTHER.name})
        over_values = words and not values and len(texts) > 1
        # Where names are all there is, any of them might pass for a heading.
        early = place < (3 if len(texts) == 1 else 10)
        says_name = early and any(map(only_says_name, texts))
        says_name |= place == 0 and any(role_of(text) in _WHO for text in texts)
        asked_for = any(plain_words(text) in named for text in texts)
        plausible = over_values or ((says_name or asked_for) and (words or not usual))
        if (known > 1 or (plausible and not in_data)) and (known, words, len(texts)) > best_score:
            best, best_score = row, (known, words, len(texts))
    return best


def _header_layers(
    header: list[Cell], above: Rows, rows: Rows, usual: dict[int, Content], role_of: Callable[[str], Role]
) -> list[list[Cell]]:
    """Groups, headings, and further rows of labels, which are taken out of `above` and `rows`."""
    groups: list[Cell] = []
    codes: list[list[Cell]] = []
    if above and not _words_and_values(upper := above[max(above)], usual)[1]:
        if len(set(_filled(header))) < len(_filled(header)) and len(_filled(upper)) > 1:
            for index in range(len(header)):  # "Lane 1" stands over both "Flow" and "Speed"
                groups.append(_at(upper, index) or (groups[-1] if groups else ""))
        if groups or len(_filled(upper)) >= len(_filled(header)) > 2:
            codes = [above.pop(max(above))]
    with_roles = [i for i, cell in enumerate(header) if role_of(cell_text(cell)) not in (UNKNOWN, OTHER)]
    below, start = [], list(islice(rows.items(), 3))
    # A form stamps every response, and may end its header with a row of JSON.
    form = "times" in usual.values() or any(str(cells[0]).startswith('{"') for _, cells in start)
    for row, cells in start:
        labels = [cell_text(_at(cells, i)) for i in with_roles or usual if _at(cells, i) not in ("", "-")]
        units = labels and all(is_unit(text) and not looks_numeric(text) for text in labels)
        words, values = _words_and_values(cells, usual)
        unstamped = form and words and not values
        if not (units or unstamped or all(re.fullmatch(r"[-:=]*", cell_text(cell)) for cell in cells)):
            break
        below.append(rows.pop(row))
    return [groups, header, below[0] if below else [], *below[1:], *codes]


def _heading(group: str, main: str, below: str, *_: str) -> str:
    adds = below.strip("-:=") and not below.startswith("{") and plain_words(below) != plain_words(main)
    return f"{group} {main}".strip() + (f" ({below.strip('()[]')})" if adds else "")


def _check_lengths(rows: Rows, width: int, separator: str) -> None:
    """A stray separator shifts every cell after it, and so does a gap between spaces."""
    refuse(
        [
            f"row {row} has {len(cells)} cells but the header has {width}; "
            f"put quotation marks round a name or number that contains {separator!r}"
            for row, cells in rows.items()
            if any(cells[width:])
        ]
    )
    if separator == " ":
        rows.update({row: cells[:1] for row, cells in rows.items() if len(cells) < width})


def _drop_summaries(rows: Rows) -> list[str]:
    """Take out the totals and averages at the foot of a table, and say so."""
    foot: dict[int, str] = {}
    for row in islice(reversed(rows), min(max(len(rows) - 1, 0), 8)):
        label, *rest = map(cell_text, _filled(rows[row]))
        known = _SUMMARY.fullmatch(plain_words(label)) or plain_words(label) in ("max", "min")
        if not known or any(content_of(cell) == "addresses" for cell in rest):
            break
        foot[row] = label
    while foot and not _SUMMARY.fullmatch(plain_words(foot[min(foot)])):  # Max and Min may be students
        del foot[min(foot)]
    for row in foot:
        del rows[row]
    return [
        f"Row {row} ({quoted(foot[row])}) was left out as a summary of the others." for row in sorted(foot)
    ]
