"""Which columns hold what: the user's word first, then the headings, then the contents."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from lanegame._checks import known_keys, refusal
from lanegame.files._headings import Role, plain_words
from lanegame.files._sheet import quoted
from lanegame.files._text import Source
from lanegame.files.table import Column, Table, read_sheets, table_in

T = TypeVar("T")

# For each role a heading or a letter, several of them, or None for no column.
Wanted = Mapping[str, str | Sequence[str] | None]

ROLES = {
    "name": "name",
    "first_name": "first name",
    "last_name": "last name",
    "id": "student id",
    "declared_vot": "declared VOT",
    "true_vot": "true VOT",
    "flow": "flow",
    "speed": "speed",
    "density": "density",
}


class ColumnsNeeded(ValueError):
    """The table leaves open which columns to read. `question` asks, without saying how to answer."""

    def __init__(self, question: str, advice: str = "") -> None:
        super().__init__(f"{question}\n{advice}".rstrip())
        self.question = question


@dataclass(frozen=True)
class Kind:
    """One kind of table. `guess` fills in the roles that a choice leaves open, or asks about them."""

    roles: tuple[str, ...]
    role_of: Callable[[str], Role]
    guess: Callable[["Choice"], None]
    spaces: bool = True  # whether they may separate cells


@dataclass
class Choice:
    """The columns of each role. `open` has the candidates for each role that could not be settled."""

    table: Table
    columns: dict[str, list[Column]]
    notes: list[str]
    open: dict[str, list[Column]] = field(default_factory=dict)
    hint: str = ""  # why a role is open

    def __getitem__(self, role: str) -> list[Column]:
        return self.columns.get(role, [])

    def free(self) -> list[Column]:
        taken = {column for columns in self.columns.values() for column in columns}
        return [column for column in self.table.columns if column not in taken]

    def headed(self, role: str) -> list[Column]:
        """The free columns whose headings claim the role, best first."""
        return sorted((c for c in self.free() if c.role.name == role), key=lambda column: column.role.rank)

    def settle(self, role: str, candidates: list[Column]) -> None:
        """Take the candidate of the best rank, or leave the role open if there is not just one."""
        top = min((column.role.rank for column in candidates), default=0)
        best = [column for column in candidates if column.role.rank == top]
        best = narrowed(best, lambda column: not column.constant)
        if not best or any(column.sample != best[0].sample for column in best):
            self.open[role] = candidates
            return
        self.columns[role] = best[:1]
        rivals = [column for column in candidates if column.sample != best[0].sample]
        if rivals or best[0].role.name != role:
            self.note_guess(ROLES[role], best[:1], rivals)

    def note_guess(self, what: str, taken: Sequence[Column], rivals: Sequence[Column] = ()) -> None:
        why = f"not {listed(rivals, 'or', 4)}" if rivals else "judging by its contents"
        self.notes.append(f"The {what} was taken from {listed(taken, 'and')}, {why}.")

    def question(self, *, brief: bool = False) -> str:
        """A `brief` one leaves out the columns, for those who can see them."""
        roles: dict[tuple[Column, ...], list[str]] = {}
        for role, candidates in self.open.items():
            roles.setdefault(tuple(candidates), []).append(ROLES[role])
        lines = [self.hint] if self.hint else []
        for group, names in roles.items():
            asked = ", and which the ".join(names)
            if brief:
                lines.append(f"Which column holds the {asked}? Choose it in the list above that column.")
            elif group:
                lines.append(f"Which column holds the {asked}: {listed(group, 'or')}?")
            else:
                filled = listed([column for column in self.table.columns if column.filled], "and")
                lines.append(f"No column seems to hold the {' or the '.join(names)}. The table has {filled}.")
        return "\n".join(lines)

    def settled(self) -> "Choice":
        if not self.table.rows:
            raise ValueError(f"there are no rows below the header in row {self.table.header_row}")
        if self.open:
            example: dict[str, str] = {}
            for role, candidates in self.open.items():
                letters = [*(column.letter for column in [*candidates, *self.free()[::-1]]), *"BCD"]
                example[role] = next(letter for letter in letters if letter not in example.values())
            advice = f"Choose by heading or letter, as in columns={example}"
            if not example.keys() & {"flow", "speed", "density"}:
                advice += " or" + "".join(f" --column {role}={letter}" for role, letter in example.items())
            raise ColumnsNeeded(self.question(), advice)
        return self


def narrowed(items: list[T], *tests: Callable[[T], object]) -> list[T]:
    """Those that pass each test in turn. A test that none of them passes is skipped."""
    for test in tests:
        items = [item for item in items if test(item)] or items
    return items


def listed(columns: Sequence[Column], word: str, most: int | None = None) -> str:
    """A column without a heading is known by its first value."""
    names = [f"{c} ({quoted(c.filled[0])}, …)" if c.filled and not c.heading else str(c) for c in columns]
    if most and len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} others"]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def choose(source: Source, kind: Kind, wanted: Wanted | None = None, encoding: str | None = None) -> Choice:
    """The choice of columns in the first sheet that has a clear one."""
    names = _checked(wanted, kind)
    headings = {plain_words(name) for group in names.values() for name in group if not _is_letter(name)}
    choices, errors = [], []
    for sheet in read_sheets(source, encoding, spaces=kind.spaces):
        try:
            table = table_in(sheet, kind.role_of, headings)
            given = {role: [find(table, name) for name in group] for role, group in names.items()}
            choices.append(complete(table, kind, given))
        except ValueError as error:
            errors.append(error)
    if not choices:
        raise errors[0]
    choice, *others = sorted(choices, key=_doubt)
    if rivals := [quoted(other.table.sheet.title) for other in others if not other.open or choice.open]:
        choice.table.notes.append(
            f"Sheet {quoted(choice.table.sheet.title)} was read, and not {', '.join(rivals[:5])}. "
            "To read another, save the workbook with that sheet open."
        )
    return choice


def complete(table: Table, kind: Kind, given: Mapping[str, list[Column]]) -> Choice:
    """The given columns, and a guess at the rest."""
    taken = [column for columns in given.values() for column in columns]
    if twice := [column for column in taken if taken.count(column) > 1]:
        raise ValueError(f"{twice[0]} was chosen twice")
    choice = Choice(table, dict(given), [])
    kind.guess(choice)
    return choice


def find(table: Table, name: str) -> Column:
    """The column with this heading, or else with this letter, or else with these words in its heading."""
    words = plain_words(name)
    tests: list[Callable[[Column], bool]] = [
        lambda column: name in (column.heading, *column.labels),
        lambda column: name == column.letter,
        lambda column: words in map(plain_words, (column.heading, *column.labels)),
        lambda column: name.upper() == column.letter,
        lambda column: len(words) > 2 and words in plain_words(column.heading),
    ]
    for test in tests:
        if len(found := list(filter(test, table.columns))) == 1:
            return found[0]
        if found:
            raise ValueError(f"{quoted(name)} could be {listed(found, 'or')}; choose one by its letter")
    filled = [column for column in table.columns if column.heading or column.filled]
    raise ValueError(f"there is no column {quoted(name)}; the table has {listed(filled, 'and')}")


def _is_letter(name: str) -> bool:
    return len(name) <= 2 and name.isascii() and name.isalpha()


def _doubt(choice: Choice) -> tuple[bool, bool, bool]:
    unheaded = any(not column.role.name for columns in choice.columns.values() for column in columns)
    return bool(choice.open) or not choice.table.rows, not choice.table.header_row, unheaded


def _checked(wanted: object, kind: Kind) -> dict[str, list[str]]:
    if not isinstance(wanted, Mapping | None):
        raise refusal("columns", wanted, f"a dict such as {{{kind.roles[0]!r}: 'B'}}")
    known_keys(map(str, wanted or {}), kind.roles, "column role")
    names = {}
    for role, value in (wanted or {}).items():
        group = [] if value is None else value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(name, str) and name.strip() for name in group):
            raise refusal(f"columns[{role!r}]", value, "a heading or a column letter, or a list of them")
        names[role] = [name.strip() for name in group]
    return names
