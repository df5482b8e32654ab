"""The `--column` option of the commands that read a table."""

from collections.abc import Callable
from typing import Any

import click


def column_option(roles: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=COLUMN",
        callback=lambda _, __, values: _by_role(values),
        help=f"Where to find the {roles}: a heading or a letter, as in name=B. May be repeated.",
    )


def _by_role(values: tuple[str, ...]) -> dict[str, list[str]]:
    """A role with nothing after its "=" gets no column."""
    columns: dict[str, list[str]] = {}
    for value in values:
        role, equals, column = value.partition("=")
        if not equals:
            raise ValueError(f"--column must be a role and a heading or letter, as in name=B, not {value!r}")
        columns.setdefault(role.strip().lower().replace("-", "_"), []).extend([column] if column else [])
    return columns
