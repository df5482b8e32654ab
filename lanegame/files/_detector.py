"""Readings from a road detector, in the units of the fundamental diagram."""

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanegame._checks import flag, refusal, whole
from lanegame.files._numbers import AmbiguousNumber, Numbers
from lanegame.files._sheet import Sheet, quoted
from lanegame.files._table import (
    Column,
    Layout,
    Role,
    Table,
    find_table,
    no_header,
    plain_words,
    read_sheets,
    refuse,
)
from lanegame.files._text import Source

from .units import CHOICES, UnitsNeeded, is_per_lane, unit_size

MAX_LANES = 20

_OUTPUT = {"density": "density_veh_km_lane", "speed": "speed_kmh", "flow": "flow_veh_h_lane"}
_LIMITS = {"density": (1000, "veh/km/lane"), "speed": (400, "km/h"), "flow": (10_000, "veh/h/lane")}
_NOT_A_READING = re.compile(r"\b(?:limit|free.?flow|jam|critical|std|sd|deviation|variance|flag|quality)\b")
_OCCUPANCY = re.compile(r"\bocc(?:upancy)?\b|\bdensity\b.*(?:%|percent)")
_HEADINGS = {
    r"\b(?:density|densities|concentration)\b": Role("density"),
    r"\b(?:speeds?|velocity)\b": Role("speed"),
    r"\b(?:flows?|flowrate|flux)\b": Role("flow"),
    r"\b(?:volumes?|vol|counts?|throughput)\b": Role("flow", 1),
    r"^(?:k|rho|ρ|dens)\b": Role("density", 1),
    r"^(?:v|u|spd)\b(?! ?/)": Role("speed", 1),
    r"^q\b": Role("flow", 1),
}

Values = NDArray[np.float64]


def read_detector(
    source: Source,
    *,
    speed_unit: str | None = None,
    density_unit: str | None = None,
    flow_unit: str | None = None,
    lanes: int = 1,
    skip_incomplete: bool = False,
    encoding: str | None = None,
) -> pd.DataFrame:
    """The columns `density_veh_km_lane`, `speed_kmh` and `flow_veh_h_lane` from a table with any two.

    The third follows from flow = density × speed. A unit that neither the table nor an argument states
    raises `UnitsNeeded`. Flow and density are divided by `lanes` unless their headings say "per lane".
    Rows with gaps or impossible values are an error unless `skip_incomplete` is set. Whatever was skipped
    or assumed is listed in the result's `.attrs["notes"]`.
    """
    lanes = whole("lanes", lanes, 1, MAX_LANES)
    skip_incomplete = flag("skip_incomplete", skip_incomplete)
    units = {"density": density_unit, "speed": speed_unit, "flow": flow_unit}
    given = {quantity: _given_size(quantity, unit) for quantity, unit in units.items() if unit is not None}
    table = _find(read_sheets(source, encoding))
    columns = {quantity: table.columns[quantity] for quantity in _OUTPUT if quantity in table.columns}
    notes = list(table.notes)
    scales = _scales(columns, given, lanes, notes)
    numbers = Numbers.of((cell for column in columns.values() for cell in column.cells), table.separator)

    faults = {row: f"row {row}, {summary}" for row, summary in table.summaries.items()}
    values = {quantity: np.full(len(table.rows), np.nan) for quantity in _OUTPUT}
    for quantity, column in columns.items():
        values[quantity] = _convert(quantity, column, scales[quantity], table.rows, numbers, faults)
    if len(columns) == 2:
        _derive(values, columns, table.rows, faults)
    if not skip_incomplete or len(faults) == len(table.rows):
        advice = "" if skip_incomplete else "Correct such rows, or choose to skip incomplete rows."
        refuse([faults[row] for row in sorted(faults)], advice)
    if faults:
        notes.append(f"Skipped {len(faults):,} of {len(table.rows):,} rows, such as {faults[min(faults)]}.")

    readings = pd.DataFrame({_OUTPUT[quantity]: values[quantity] for quantity in _OUTPUT})
    readings = readings[[row not in faults for row in table.rows]].reset_index(drop=True)
    readings.attrs["notes"] = [*notes, *numbers.notes(), *_doubts(readings)]
    return readings


def _given_size(quantity: str, unit: object) -> float:
    size = unit_size(quantity, plain_words(unit)) if isinstance(unit, str) else None
    if size is None:
        raise refusal(f"{quantity}_unit", unit, "one of " + ", ".join(map(repr, CHOICES[quantity])))
    return size


def _role_of(heading: str) -> Role | None:
    words = plain_words(heading)
    if _NOT_A_READING.search(words):
        return None
    if _OCCUPANCY.search(words):
        return Role("occupancy")
    named = next((role for pattern, role in _HEADINGS.items() if re.search(pattern, words)), None)
    if named or re.search(r"\d", words):
        return named
    return next((Role(quantity, 2) for quantity in _OUTPUT if unit_size(quantity, words)), None)


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"[^\d\s-].{0,30}", text)) and (
        any(unit_size(quantity, plain_words(text)) for quantity in _OUTPUT)
        or bool(re.fullmatch(r"[(\[]?(?:%|percent|veh|vehicles|count)[)\]]?", text, re.IGNORECASE))
    )


def _find(sheets: list[Sheet]) -> Table:
    table = find_table(sheets, Layout(_role_of, lambda roles: len(roles) >= 2, _is_unit, _OUTPUT))
    if table is None:
        raise no_header(sheets, "two of the columns 'Flow', 'Speed' and 'Density'")
    if len(table.columns.keys() & _OUTPUT) < 2:
        raise ValueError(
            f"{table.columns['occupancy']} is occupancy, a share of time, which gives density only with the "
            "lengths of the vehicles and the detector; the table needs two of flow, speed and density"
        )
    return table


def _scales(
    columns: dict[str, Column], given: dict[str, float], lanes: int, notes: list[str]
) -> dict[str, float]:
    """What each column is multiplied by to reach the units of the result."""
    scales = {}
    for quantity, column in columns.items():
        words = plain_words(column.heading)
        stated = unit_size(quantity, words)
        if stated and not math.isclose(stated, given.get(quantity, stated)):
            raise ValueError(f"{column} states another unit than {quantity}_unit; change one of them")
        if size := stated or given.get(quantity):
            per_lane = quantity == "speed" or is_per_lane(words)
            scales[quantity] = size if per_lane else size / lanes
            if per_lane and quantity != "speed" and lanes > 1:
                notes.append(
                    f"The {quantity} in {column} is per lane already, so it was not divided by {lanes}."
                )
    if len(scales) < len(columns):
        raise UnitsNeeded(quantity for quantity in columns if quantity not in scales)
    return scales


def _convert(
    quantity: str, column: Column, scale: float, rows: list[int], numbers: Numbers, faults: dict[int, str]
) -> Values:
    """The column in the units of the result, with NaN for each bad cell."""
    limit, unit = _LIMITS[quantity]
    values = np.full(len(rows), np.nan)
    ambiguous = []
    label = str(column)
    for position, (row, cell) in enumerate(zip(rows, column.cells, strict=True)):
        try:
            value = numbers.value(cell) * scale
            if not 0 <= value <= limit:
                raise ValueError(f"{quoted(cell)} makes {value:,.6g} {unit}, which is outside 0 to {limit:,}")
            values[position] = value
        except AmbiguousNumber as error:
            ambiguous.append(f"row {row}, {label}: {error}")
        except ValueError as error:
            faults.setdefault(row, f"row {row}, {label}: {error}")
    refuse(ambiguous)  # never skipped: that would drop just the values above a thousand
    return values


def _derive(
    values: dict[str, Values], columns: dict[str, Column], rows: list[int], faults: dict[int, str]
) -> None:
    (missing,) = _OUTPUT.keys() - columns
    known = "speed" if missing == "density" else "density"
    with np.errstate(all="ignore"):
        derived = values["density"] * values["speed"] if missing == "flow" else values["flow"] / values[known]
    limit, unit = _LIMITS[missing]
    label = str(columns[known])
    for position in np.flatnonzero(~(derived <= limit)):
        cause = f"a {known} of 0 leaves the {missing} unknown"
        if values[known][position]:
            cause = f"the {missing} comes to {derived[position]:,.6g} {unit}, which is above {limit:,}"
        faults.setdefault(rows[position], f"row {rows[position]}, {label}: {cause}")
    values[missing] = np.where(derived <= limit, derived, np.nan)


def _doubts(readings: pd.DataFrame) -> list[str]:
    """Signs that a unit or the number of lanes is wrong."""
    density, speed, flow = (readings[name] for name in _OUTPUT.values())
    doubts = []
    moving = density * speed > 0
    if moving.any() and not 0.8 <= (ratio := (flow / (density * speed))[moving].median()) <= 1.25:
        doubts.append(f"Flow is typically {ratio:.3g} times density × speed; check the units and the lanes.")
    if (peak := flow.quantile(0.95)) > 3000:
        doubts.append(
            f"Flow reaches {peak:,.0f} veh/h, more than a lane carries; check the units and the lanes."
        )
    return doubts
