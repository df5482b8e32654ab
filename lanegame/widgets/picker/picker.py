"""The kernel's side of the picker. It reads the file again after each choice."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import traitlets

from lanegame._checks import flag, one_of, whole
from lanegame.files.columns import ROLES, Choice, ColumnsNeeded, Kind, choose, complete, find
from lanegame.files.names import NAME_ROLES
from lanegame.files.table import Column
from lanegame.files.units import CHOICES, MAX_LANES, UnitsNeeded, unit_size
from lanegame.widgets.bundle import bundle
from lanegame.widgets.component import Component, explain

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 3
_ADD = "+"  # before a role, for a column that joins those that have it


class Picker(Component):
    """Calls `use` with each table that is read, and `closed` when the file is put away.

    A ValueError from `use` shows like one of the file's own. Subclasses say what kind of table it is.
    """

    _esm = bundle(__file__, "picker.js")
    shown = traitlets.Dict().tag(sync=True)
    _rows_are: str

    def __init__(
        self, use: Callable[["pd.DataFrame"], None], closed: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__()
        self._use, self._closed = use, closed
        self.filename = ""
        self._uploads = self._updates = 0
        self._choice: Choice | None = None
        self._given: dict[str, list[Column]] = {}
        self.options: dict[str, Any] = {}  # the reader's arguments, apart from its columns

    def load(self, name: str, data: bytes) -> None:
        """What was said of the last file is forgotten, so that no unit carries over unnoticed."""
        self.filename, self._choice, self._given, self.options = name, None, {}, {}
        self._uploads += 1
        try:
            self._choice = choose(data, self._kind())
        except ValueError as error:
            self._show("refused", explain(error))
        else:
            self._read()

    def clear(self) -> None:
        self.shown, self._choice = {}, None

    def arguments(self) -> dict[str, Any]:
        """What the reader needs, beside the file, to give the same table."""
        names = {role: [self._name(column) for column in group] for role, group in self._given.items()}
        columns = {role: group[0] if len(group) == 1 else group or None for role, group in names.items()}
        return self.options | ({"columns": columns} if columns else {})

    def _kind(self) -> Kind:
        raise NotImplementedError

    def _table(self, choice: Choice) -> "pd.DataFrame":
        raise NotImplementedError

    def _details(self, column: Column, role: str) -> dict[str, Any]:
        """What this kind of table adds to the description of a column."""
        return {}

    def _name(self, column: Column) -> str:
        assert self._choice
        return column.letter if find(self._choice.table, column.letter) is column else column.heading

    def _on_close(self) -> None:
        self.clear()
        self._closed()

    def _on_role(self, index: int, role: str) -> None:
        if not (choice := self._choice):
            return
        column = choice.table.columns[index]
        for held, group in choice.columns.items():
            if column in group:
                self._given[held] = [other for other in group if other is not column]
        if role:
            name = one_of("role", role.removeprefix(_ADD), self._kind().roles)
            joined = [other for other in choice[name] if role != name and other is not column]
            self._assign(name, sorted([*joined, column], key=lambda column: column.index))
        self._choice = complete(choice.table, self._kind(), self._given)
        self._read()

    def _assign(self, role: str, columns: list[Column]) -> None:
        self._given[role] = columns

    def _read(self) -> None:
        assert self._choice
        try:
            table = self._table(self._choice)
            self._use(table)
        except ColumnsNeeded:
            self._show("question", self._choice.question(brief=True))
        except UnitsNeeded as needed:
            asked = " and of ".join(needed.quantities)
            self._show("question", f"The file does not state its units. Choose the unit of {asked} below.")
        except ValueError as error:
            self._show("refused", explain(error))
        else:
            self._show(
                "read", f"{len(table):,} {self._rows_are}{'s' * (len(table) != 1)}", table.attrs["notes"]
            )

    def _show(self, state: str, message: str, notes: list[str] | None = None) -> None:
        self._updates += 1  # so that a choice that changes nothing is answered too
        columns, free = (self._choice.table.columns, self._choice.free()) if self._choice else ([], [])
        self.error = ""
        self.shown = {
            "file": self.filename,
            "upload": self._uploads,
            "update": self._updates,
            "state": state,
            "message": message,
            "notes": notes or [],
            "columns": [self._described(column) for column in columns if column.filled or column not in free],
            "options": self.options,
        }

    def _described(self, column: Column) -> dict[str, Any]:
        assert self._choice
        chosen, roles = self._choice.columns, self._kind().roles
        role = next((role for role, group in chosen.items() if column in group), "")
        return {
            "index": column.index,
            "letter": column.letter,
            "heading": column.heading[:200],
            "cells": column.texts(_ROWS_SHOWN),
            "role": role,
            "roles": [
                ["", "Not used"],
                *([name, ROLES[name][0].upper() + ROLES[name][1:]] for name in roles),
            ],
            "asked": any(column in candidates for candidates in self._choice.open.values()),
        } | self._details(column, role)


class RosterPicker(Picker):
    """Its tables have NaN for a true VOT that the file does not give."""

    _rows_are = "student"

    def _kind(self) -> Kind:
        from lanegame.files.roster import ROSTER  # brings pandas with it

        return ROSTER

    def _table(self, choice: Choice) -> "pd.DataFrame":
        from lanegame.files.roster import entries_in

        return entries_in(choice, "the class's true VOT")

    def _assign(self, role: str, columns: list[Column]) -> None:
        """A whole name replaces a first and a last name, and the other way round."""
        assert self._choice
        if role in NAME_ROLES:
            for other in NAME_ROLES:
                kept = [] if "name" in (role, other) else self._choice[other]
                self._given[other] = [column for column in kept if column not in columns]
        super()._assign(role, columns)

    def _details(self, column: Column, role: str) -> dict[str, Any]:
        """The page may be projected, so it does not show who is behind a nickname."""
        assert self._choice
        secret = column.role.name in (*NAME_ROLES, "id") or column.holds == "addresses"
        if secret and any(name.role.name == "nickname" for name in self._choice["name"]):
            return {"cells": ["•••" for _ in column.texts(_ROWS_SHOWN)]}
        return {}


class DetectorPicker(Picker):
    _rows_are = "reading"
    max_lanes = traitlets.Int(MAX_LANES).tag(sync=True)

    def _kind(self) -> Kind:
        from lanegame.files.detector import DETECTOR  # brings pandas with it

        return DETECTOR

    def _table(self, choice: Choice) -> "pd.DataFrame":
        from lanegame.files.detector import readings_in

        for quantity in CHOICES:  # a unit is forgotten when its column gives way to one that states its own
            if not choice[quantity] or any(unit_size(quantity, c.words) for c in choice[quantity]):
                self.options.pop(f"{quantity}_unit", None)
        return readings_in(choice, **self.options)

    def _details(self, column: Column, role: str) -> dict[str, Any]:
        assert self._choice
        more = [[_ADD + q, f"Add to {q}"] for q in self._kind().roles if q != role and self._choice[q]]
        if not role:
            return {"more": more}
        size = unit_size(role, column.words)
        stated = next((unit for unit in CHOICES[role] if unit_size(role, unit) == size), "As in the heading")
        return {"more": more, "units": [stated] if size else CHOICES[role], "stated": bool(size)}

    def _on_option(self, name: str, value: object) -> None:
        if value in ("", False):
            self.options.pop(name, None)
        elif name == "lanes":
            self.options[name] = whole(name, value, 1, MAX_LANES)
        elif name == "skip_incomplete":
            self.options[name] = flag(name, value)
        else:
            self.options[name] = one_of(name, value, CHOICES[name.removesuffix("_unit")])
        if self._choice:
            self._read()
