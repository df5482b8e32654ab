"""Scenario files: TOML whose top-level keys are the fields of `Scenario`."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, fields
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from lanegame._checks import known_keys, refusal, whole
from lanegame.traffic import DriverClass, Scenario
from lanegame.traffic.parameters import SCENARIO_FIELDS

from ._text import Source, decode, read_bytes

VERSION = 1
_CLASS_FIELDS = [field.name for field in fields(DriverClass)]


def read_scenario(source: Source) -> Scenario:
    """Read a path, or a file's bytes. Keys that are left out have the paper's values."""
    return read_document(source)[0]


def write_scenario(scenario: Scenario, path: str | PathLike[str]) -> None:
    Path(path).write_bytes(document(scenario))


def read_document(source: Source) -> tuple[Scenario, dict[str, Any]]:
    """The scenario, and the table in which the dashboard keeps its other settings."""
    text = _text(read_bytes(source))
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"the scenario file is not valid TOML: {error}{_quoted_line(text, error)}") from None
    except RecursionError:
        raise ValueError("the scenario file is nested too deeply to be a scenario") from None
    check_version("version", table.pop("version", VERSION))
    known_keys(table, [*SCENARIO_FIELDS, "version", "dashboard"], "key")
    dashboard = table.pop("dashboard", {})
    if not isinstance(dashboard, dict):
        raise refusal("dashboard", dashboard, "a table, under the heading [dashboard]")
    if "classes" in table:
        table["classes"] = classes_from(table["classes"])
    return Scenario(**table), dashboard


def document(scenario: Scenario, dashboard: Mapping[str, Any] | None = None) -> bytes:
    if callable(scenario.rule):
        raise ValueError("a scenario whose rule is a Python function cannot be saved to a file")
    table = {"version": VERSION, **_set_values(asdict(scenario)), "classes": class_tables(scenario)}
    return tomli_w.dumps(table | ({"dashboard": dashboard} if dashboard else {})).encode()


def check_version(name: str, version: object) -> None:
    if whole(name, version, 1, 10**6) > VERSION:
        raise ValueError(f"{name} is {version}, but this lanegame reads up to {VERSION}; please upgrade it")


def class_tables(scenario: Scenario) -> list[dict[str, Any]]:
    return [_set_values(asdict(driver)) for driver in scenario.classes]


def classes_from(tables: object) -> list[DriverClass]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise refusal("classes", tables, "a list of tables, each with a name, a share and a vot")
    for number, table in enumerate(tables, 1):
        if misplaced := [key for key in table if key in SCENARIO_FIELDS]:
            raise ValueError(f"{misplaced[0]!r} belongs above the first [[classes]] heading")
        known_keys(table, _CLASS_FIELDS, f"key in class {number}:")
        if missing := [key for key in ("name", "share", "vot") if key not in table]:
            raise ValueError(
                f"class {number} has no {missing[0]}; each class needs a name, a share and a vot"
            )
    return [DriverClass(**table) for table in tables]


def _text(data: bytes) -> str:
    """Unicode, or a Western Notepad's "ANSI". A few names are too little to tell other code pages by."""
    decoded = decode(data)
    if decoded.notes and decoded.text != data.decode("cp1252", "replace"):
        raise ValueError("the scenario file's encoding is unclear; save it as UTF-8")
    return decoded.text.replace("\r\n", "\n").replace("\r", "\n")


def _set_values(table: dict[str, Any]) -> dict[str, Any]:
    """TOML has no None: a key that is left out stands for it."""
    return {key: value for key, value in table.items() if value is not None}


def _quoted_line(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The faulty line, which names the field."""
    _, _, place = str(error).partition("(at line ")
    number = int(place.partition(",")[0]) if place else 0
    line = text.rstrip().rpartition("\n")[2] if number == 0 else text.split("\n")[number - 1]
    return f": {line.strip()[:80]}"
