"""Tables as CSV that a spreadsheet opens without running anything."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Also after a semicolon or a line break, where Excel starts a new cell in many countries. Text that already
# has apostrophes there gets one more, so that taking one away always restores it.
_FORMULA_AHEAD = r"(?=['\s\"]{0,100}[=+\-@])"
_CELL_START = r"(^|[;\t\r\n])"


def to_csv(table: "pd.DataFrame") -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. An index is written if it has a name.

    Text that a spreadsheet would take for a formula gets a leading apostrophe, which `read_roster` removes.
    """
    named_index = any(name is not None for name in table.index.names)
    flat = table.reset_index(allow_duplicates=True) if named_index else table
    guarded = flat.rename(columns=_guard)
    for position, dtype in enumerate(guarded.dtypes):
        if dtype.kind not in "biufc":
            guarded.isetitem(position, guarded.iloc[:, position].map(_guard).to_numpy())
    return guarded.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def unguard(text: str) -> str:
    return re.sub(f"{_CELL_START}'{_FORMULA_AHEAD}", r"\1", text)


def _guard(value: object) -> object:
    return re.sub(_CELL_START + _FORMULA_AHEAD, r"\1'", value) if isinstance(value, str) else value
