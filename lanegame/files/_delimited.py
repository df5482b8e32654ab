"""CSV, TSV and pasted text as a sheet."""

import csv
import io
import re
from itertools import islice

from lanegame.files._numbers import looks_numeric
from lanegame.files._sheet import MAX_COLUMNS, Cell, Sheet, check_extent
from lanegame.files._text import Decoded

# The comma is last: it also turns up inside the names and numbers of files that use the others.
_SEPARATORS = "\t;|,"
_EXCEL_HINT = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_PADDING = " \t\n\xa0\u200b\u202f\u3000"


class _BadQuoting(ValueError):
    pass


def read_delimited(decoded: Decoded) -> Sheet:
    text = decoded.text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip()
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(text[:60_000])
    try:
        rows = _rows(text, separator)
    except _BadQuoting:  # columns lined up by hand have spaces after their closing quotation marks
        rows = _rows(re.sub(rf'"[ \xa0]+(?={re.escape(separator)}|\n)', '"', text), separator)
    return Sheet(rows, separator=separator, text=text, notes=decoded.notes)


def _rows(text: str, separator: str) -> dict[int, list[Cell]]:
    # Strict, or a quotation mark left open would swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: dict[int, list[Cell]] = {}
    row = 0
    try:
        for row, record in enumerate(reader, 1):
            if any(record) and any(cell.strip(_PADDING) for cell in record):
                check_extent(row, record)
                rows[row] = [cell.strip(_PADDING) for cell in record[:MAX_COLUMNS]]
    except csv.Error:
        raise _BadQuoting(
            f"row {row + 1}: a cell opens with a quotation mark but does not end with one, or is far too long"
        ) from None
    return rows


def _find_separator(sample: str) -> str:
    """The first separator that sets numbers apart in a fair share of the rows."""
    scores, even = {}, []
    for separator in _SEPARATORS:
        reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        rows = list(islice(filter(None, reader), 200))
        filled = [[text for cell in row if (text := cell.strip(_PADDING))] for row in rows]
        scores[separator] = sum(1 + 2 * any(map(looks_numeric, row)) for row in filled if len(row) > 1)
        if len({len(row) for row in rows}) == 1 and any(looks_numeric(c) for row in filled for c in row):
            even.append(separator)
    if not any(scores.values()):
        return max(reversed(_SEPARATORS), key=sample.count)
    likely = [separator for separator in _SEPARATORS if 2 * scores[separator] >= max(scores.values())]
    if likely[0] in sample.lstrip().partition("\n")[0]:
        return likely[0]
    # Missing from the first row: either that is a title, or the mark is only part of some names.
    return next((separator for separator in likely if separator in even), likely[0])
