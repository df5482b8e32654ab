"""The people in a table: the columns of their names, the rows that are nobody, and who came twice."""

import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Sequence

from lanegame.files._export import unguard
from lanegame.files._headings import OTHER, only_says_name, person_role, plain_words
from lanegame.files._sheet import Cell, cell_text, quoted
from lanegame.files._text import Source
from lanegame.files.columns import Choice, Kind, Wanted, choose, narrowed
from lanegame.files.table import Column, Rows, content_of, refuse

MAX_STUDENTS = 500
MAX_NAME_LENGTH = 80
NAME_ROLES = ("first_name", "name", "last_name")  # in the order in which they are joined

Problems = list[tuple[int, str]]

_MOST_ROWS = 10 * MAX_STUDENTS  # before those who came twice are counted once
# Control and direction marks. The joiners that some scripts and emoji need are not among them.
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]")
_NOBODY = re.compile(
    r"(?:points? possibles?|possible points|max(?:imum|\.)? (?:points|score|marks?)|mogliche punkte"
    r"|puntos posibles|student, test|de prueba, estudiante|testteilnehmer|.*preview ?user.*"
    r"|class (?:average|mean)):?"
)
_STATUS_HEADING = re.compile(r"status|response type|distribution channel|rol(?:es?|len?)?")
_NOT_A_STUDENT = re.compile(
    r"(?:survey )?preview|spam|.*(?:teacher|instructor|trainer|profesor).*|ta|enseignant"
)
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!00:00:00)\d\d?:\d\d")


def read_names(
    source: Source, encoding: str | None = None, columns: Wanted | None = None
) -> tuple[list[str], list[str]]:
    """The names in a class list, and notes on what had to be assumed."""
    choice = choose(source, CLASS_LIST, columns, encoding).settled()
    notes = [*choice.table.notes, *choice.notes]
    problems: Problems = []
    names = people(choice, notes, problems)
    refuse([f"row {row}, {problem}" for row, problem in sorted(problems)])
    return list(names.values()), notes


def guess_names(choice: Choice, *, nicknames: bool) -> None:
    """`nicknames` says whether they are preferred to real names."""
    if not _parts(choice):
        options = _headed_names(choice, nicknames)
        if "name" in choice.columns:  # the user has said that the column which was guessed is not it
            choice.open["name"] = [column for column in choice.free() if column.holds == "words"]
        elif options:
            taken, *others = ([c for role in NAME_ROLES for c in option.get(role, [])] for option in options)
            choice.columns |= options[0]
            rivals = [c for other in others for c in other if c.role.rank < 2 and c not in taken]
            if rivals or taken[0].role.rank > 1 or (len(taken) == 1 and "name" not in options[0]):
                choice.note_guess("name", taken, rivals or [c for c in choice.free() if c.holds == "words"])
        else:
            choice.settle("name", _unheaded_names(choice))
    if "id" not in choice.columns:
        choice.columns["id"] = _ids(choice)[:1]


def _guess_class_list(choice: Choice) -> None:
    table = choice.table
    filled = [column for column in table.columns if column.filled]
    if not table.header_row:
        words = [column for column in filled if column.holds == "words"]
        if table.sheet.separator != ",":  # a comma may have cut "Family, Given" in two
            words = narrowed(words, lambda column: not column.constant)
        if len(words) <= 2 and not _parts(choice):
            choice.columns["name"] = [column for column in words or filled[:1] if column in choice.free()]
        first = quoted(filled[0].filled[0])
        choice.notes.append(f"There is no heading such as 'Name', so every row from {first} on is a student.")
    elif len(filled) == 1 and not only_says_name(filled[0].heading):
        choice.notes.append(f"{quoted(filled[0].heading)} was read as the heading, and not as a name.")
    guess_names(choice, nicknames=False)


CLASS_LIST = Kind(("name", "first_name", "last_name", "id"), person_role, _guess_class_list, spaces=False)


def _headed_names(choice: Choice, nicknames: bool) -> list[dict[str, list[Column]]]:
    """The ways to make names of the columns that are headed as such, best first."""
    first, last, whole, nick = (
        [column for column in choice.headed(role) if column.holds in ("words", "numbers")]
        for role in ("first_name", "last_name", "name", "nickname")
    )
    whole.sort(key=lambda column: (column.role.rank, not only_says_name(column.heading)))
    # A form has its own empty or "anonymous" column beside the question that was asked.
    real = [{"name": [column]} for column in whole if column.role.rank < 2 and not column.constant]
    half = {"first_name": first[:1]} if first else {"last_name": last[:2]}
    if first and last:
        real.insert(0, half | {"last_name": last[:2]})
    elif part := first or last:
        # Beside "Surname" or "Vorname", a bare "Name" is the other half unless it already holds both.
        other = [column for column in whole if column.role.rank < 2][:1]
        pairs = zip(part[0].sample, other[0].sample if other else [], strict=False)
        if not all(cell_text(a) in cell_text(b) for a, b in pairs):
            real[:1] = [half | {"last_name" if first else "first_name": other}]
        elif not other:
            real.append(half)
    nicks = [{"name": [column]} for column in nick if not column.constant]
    teams = [{"name": [column]} for column in whole if column.role.rank > 1 and column.distinct]
    return [*nicks, *real, *teams] if nicknames else [*real, *nicks, *teams]


def _unheaded_names(choice: Choice) -> list[Column]:
    words = [c for c in choice.free() if c.holds == "words" and c.role.name not in (OTHER.name, "id")]
    candidates = narrowed(
        [column for column in words if not column.constant],
        lambda column: column.distinct,
        lambda column: 2 * len(column.filled) > len(column.sample),
        lambda column: sum(len(cell_text(cell).split()) for cell in column.filled) <= 4 * len(column.filled),
    )
    labelled = [column for column in choice.headed("name") if column.holds != "nothing"]
    ids = [column for rank in (2, 0) for column in choice.headed("id") if column.role.rank == rank]
    return candidates or [column for column in ids if column.filled][:1] or labelled


def _ids(choice: Choice) -> list[Column]:
    """The columns that tell people apart. A form's own "ID" only counts its responses."""
    form = _stamps(choice) is not None
    headed = [c for c in choice.headed("id") if not (form and c.role.rank == 3 and counts_rows(c))]
    addresses = [column for column in choice.free() if column.holds == "addresses"]
    ids = [c for c in headed + addresses if c.holds != "nothing" and not (c.constant and c.holds == "words")]
    ids = [column for column in ids if 4 * len(set(column.filled)) >= len(column.filled)]
    return sorted(ids, key=lambda column: -len(column.filled))


def counts_rows(column: Column) -> bool:
    numbers = [int(text) for cell in column.filled if re.fullmatch(r"\d{1,3}", text := cell_text(cell))]
    return len(set(numbers)) == len(column.filled) and numbers in (sorted(numbers), sorted(numbers)[::-1])


def _stamps(choice: Choice) -> Column | None:
    """The column that says when each row was submitted."""
    times = [column for column in choice.table.columns if column.holds == "times"]
    stamps = [column for column in times if any(_TIME_OF_DAY.search(str(c)) for c in column.filled)]
    dated = narrowed(stamps, lambda column: any(len(str(cell)) > 10 for cell in column.filled))
    return dated[-1] if dated else None


def people(
    choice: Choice, notes: list[str], problems: Problems, answer: Column | None = None
) -> dict[int, str]:
    """A name of its own for each row that counts. In an export, a row without an `answer` does not."""
    _check_size(len(choice.table.rows), _MOST_ROWS)
    rows = _without_nobodies(choice, notes)
    if answer and (_stamps(choice) or choice["id"]):
        silent = [row for row, cells in rows.items() if content_of(answer.cell(cells)) == "nothing"]
        if 0 < len(silent) < len(rows):
            notes.append(f"Left out for having no answer in {answer}: {_some(choice, silent)}.")
            rows = {row: cells for row, cells in rows.items() if row not in silent}
    if not rows:
        raise ValueError("the table has no students")

    first = _parts(choice)[0]
    nicknames = first.role.name == "nickname"
    real = [column for column in choice.free() if nicknames and column.role.name in NAME_ROLES]
    names = {row: _name(choice, cells) for row, cells in rows.items()}
    ids = {row: _joined(choice["id"], cells) or _joined(real, cells) for row, cells in rows.items()}
    if real and (blank := [row for row in rows if not names[row]]):
        names |= {row: f"Row {row}" for row in blank}
        notes.append(f"Those without a nickname are called by their row, such as 'Row {blank[0]}'.")

    kept = _latest_entries(choice, names, ids, notes, problems)
    _check_size(len(kept), MAX_STUDENTS)
    for row in kept:
        if not names[row]:
            problems.append((row, f"{first}: the name is empty"))
        elif len(names[row]) > MAX_NAME_LENGTH:
            problems.append(
                (row, f"{first}: {quoted(names[row])} is longer than {MAX_NAME_LENGTH} characters")
            )

    counts = Counter(_key(names[row]) for row in kept)
    if namesakes := [row for row in kept if counts[_key(names[row])] > 1]:
        notes.append(f"Different students have one name, and all were kept: {_some(choice, namesakes)}.")
    for row in namesakes:  # an id would give away who is behind a nickname
        names[row] += f" ({ids[row][:40] if ids[row] and not nicknames else f'row {row}'})"
    return {row: names[row] for row in kept}


def _latest_entries(
    choice: Choice, names: dict[int, str], ids: dict[int, str], notes: list[str], problems: Problems
) -> list[int]:
    """The last row of each student, in the order in which they first appear."""
    rows, stamps = {row: choice.table.rows[row] for row in names}, _stamps(choice)
    entries: dict[object, list[int]] = {}
    for row in _in_order_of_time(rows, stamps):
        # Whoever fills in a form again may give another name, but "none" or "0" is nobody's id.
        by_id_alone = stamps and re.search(r"@|\d\d", _joined(choice["id"], rows[row]))
        who = ("" if by_id_alone else _key(names[row]), _key(ids[row]))
        entries.setdefault(who if names[row] else row, []).append(row)
    repeats = [group for group in entries.values() if len(group) > 1]
    for earliest, *later in repeats:
        if not stamps and not ids[earliest]:  # one student twice, or two students: there is no telling
            cause = f"is a duplicate of the name in row {earliest}"
            problems += [(row, f"{_parts(choice)[0]}: {quoted(names[row])} {cause}") for row in later]
    if repeats:
        latest = _some(choice, [group[-1] for group in repeats])
        notes.append(f"Those who appear more than once count once, by their latest entry: {latest}.")
    return [group[-1] for group in sorted(entries.values(), key=min)]


def _check_size(rows: int, most: int) -> None:
    if rows > most:
        raise ValueError(f"the roster has {rows:,} rows; the limit is {MAX_STUDENTS} students")


def _without_nobodies(choice: Choice, notes: list[str]) -> Rows:
    """Gradebooks and forms add rows for the points possible, test students, previews and staff."""
    rows, columns = choice.table.rows, choice.table.columns
    statuses = [column for column in columns if _STATUS_HEADING.fullmatch(column.words)][:3]
    personal = [c for c in columns if c.filled and (c.role.name == "id" or c.holds in ("addresses", "times"))]
    nobodies, at_top = [], len(personal) > 1
    for row, cells in rows.items():
        at_top = at_top and all(column.cell(cells) == "" for column in personal)
        name = plain_words(_name(choice, cells))
        if (
            at_top
            or any(map(_NOBODY.fullmatch, (name, plain_words(cell_text(cells[0])))))
            or (personal and name in ("test student", "points", "date"))
            or any(_NOT_A_STUDENT.fullmatch(plain_words(_joined([status], cells))) for status in statuses)
        ):
            nobodies.append(row)
    if nobodies:
        notes.append(f"Left out as not being students: {_some(choice, nobodies)}.")
    return {row: rows[row] for row in sorted(rows.keys() - nobodies)}


def _in_order_of_time(rows: Rows, stamps: Column | None) -> list[int]:
    """By the stamps if they can be read, and else from the top down."""
    if stamps is None:
        return list(rows)
    import pandas as pd

    texts = [_plain_stamp(cell_text(stamps.cell(cells))[:100]) for cells in rows.values()]
    with warnings.catch_warnings(action="ignore"):
        readings = [
            pd.to_datetime(
                pd.Series(texts, list(rows)), format="mixed", dayfirst=day, errors="coerce", utc=True
            )
            for day in (False, True)
        ]
    # 02/03 and 03/03 are a day or a month apart, and a class answers within days.
    times = min(readings, key=lambda times: times.max() - times.min())
    return list(rows) if times.isna().any() else list(times.sort_values(kind="stable").index)


def _plain_stamp(text: str) -> str:
    """Without its time zone, and with the half of the day as pandas knows it."""
    text = re.sub(r"(?i)\b([ap])\.\s?m\.", r"\1m", re.sub(r" (?![AP]M)[A-Z]{2,5}(?:[-+][\d:]+)?$", "", text))
    return re.sub(r"([上下])午 ?([\d:]+)", lambda half: half[2] + (" am" if half[1] == "上" else " pm"), text)


def _parts(choice: Choice) -> list[Column]:
    return [column for role in NAME_ROLES for column in choice[role]]


def _name(choice: Choice, cells: Sequence[Cell]) -> str:
    parts = _parts(choice)
    if not choice.table.header_row and len(choice["name"]) > 1:  # the comma of "Family, Given"
        return ", ".join(filter(None, (_joined([part], cells) for part in parts)))
    name = _joined(parts, cells)
    if "姓" in parts[-1].heading and re.fullmatch(r"[一-鿿]+ [一-鿿]+", name):
        return "".join(reversed(name.split()))
    return name


def _joined(columns: Sequence[Column], cells: Sequence[Cell]) -> str:
    visible = _INVISIBLE.sub("", " ".join(unguard(cell_text(c.cell(cells))[:1000]) for c in columns))
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _some(choice: Choice, rows: list[int]) -> str:
    shown = [(_name(choice, choice.table.rows[row]), row) for row in rows[:6]]
    more = f" and {len(rows) - len(shown)} more" if len(rows) > len(shown) else ""
    return ", ".join(f"{quoted(name)} in row {row}" if name else f"row {row}" for name, row in shown) + more
