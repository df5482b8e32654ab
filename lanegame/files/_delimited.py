"""CSV, TSV and pasted text as a sheet."""

import csv
import io
import re
from itertools import islice

from lanegame.files._numbers import looks_numeric
from lanegame.files._sheet import Cell, Sheet, check_extent
from lanegame.files._text import Decoded

# The comma is last: it also turns up inside the names and numbers of files that use the others.
_SEPARATORS = "\t;|,"
_EXCEL_HINT = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_PADDING = " \t\n\xa0\u200b\u202f\u3000"


def read_delimited(decoded: Decoded) -> Sheet:
    text = re.sub(r"\r\r?\n|\r", "\n", decoded.text).rstrip()
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(text[:60_000])
    unpadded = re.sub(rf'"[ \xa0]+(?={re.escape(separator)}|\n)', '"', text)
    # Strict, or a quotation mark left open would swallow the rows below it.
    reader = csv.reader(io.StringIO(unpadded), delimiter=separator, skipinitialspace=True, strict=True)
    rows: dict[int, list[Cell]] = {}
    row = 0
    try:
        for row, record in enumerate(reader, 1):
            cells: list[Cell] = [cell.strip(_PADDING) for cell in record]
            if any(cells):
                check_extent(row, cells)
                rows[row] = cells
    except csv.Error:
        raise ValueError(
            f"row {row + 1}: a cell opens with a quotation mark but does not end with one, or is far too long"
        ) from None
    return Sheet(rows, separator=separator, text=text, notes=decoded.notes)


def _find_separator(sample: str) -> str:
    """The first separator that sets numbers apart in a fair share of the rows."""
    split, with_number = {}, {}
    for separator in _SEPARATORS:
        reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        filled = ([cell.strip(_PADDING) for cell in row if cell.strip(_PADDING)] for row in reader)
        rows = [row for row in islice(filter(None, filled), 200) if len(row) > 1]
        split[separator] = len(rows)
        with_number[separator] = sum(any(map(looks_numeric, row)) for row in rows)
    scores = {separator: split[separator] + 2 * with_number[separator] for separator in _SEPARATORS}
    return next(separator for separator in _SEPARATORS if 2 * scores[separator] >= max(scores.values()))
