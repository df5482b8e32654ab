"""A grid of cells, which is what both text files and workbooks become."""

from collections.abc import Sequence
from dataclasses import dataclass

MAX_ROWS = 200_000
MAX_COLUMNS = 500

# Only a workbook holds floats. They need no parsing, so they are never ambiguous.
Cell = str | float


@dataclass(frozen=True)
class Sheet:
    """`rows` maps the number that a spreadsheet shows beside a row to its cells. Empty rows are left out."""

    rows: dict[int, list[Cell]]
    title: str = ""
    separator: str = ""
    text: str = ""
    notes: tuple[str, ...] = ()


def check_extent(row: int, cells: Sequence[Cell]) -> None:
    if row > MAX_ROWS:
        raise ValueError(f"the table is longer than the limit of {MAX_ROWS:,} rows")
    if len(cells) > MAX_COLUMNS and any(cell != "" for cell in cells[MAX_COLUMNS:]):
        raise ValueError(f"row {row} is wider than the limit of {MAX_COLUMNS} columns")


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell as a message shows it."""
    text = " ".join(cell_text(cell)[:200].split())
    return repr(text if len(text) <= 40 else text[:39] + "…")


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
