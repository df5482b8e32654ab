"""`lanegame deal`: slips with private values of time, for a tournament."""

import secrets
from pathlib import Path

import click

_DEALS = 10**6


@click.command()
@click.option("--students", type=int, required=True, help="How many slips to make.")
@click.option("--deal", "number", type=int, help="The same deal gives the same slips.  [default: a new one]")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="[default: slips-DEAL.html]")
def deal(students: int, number: int | None, out: Path | None) -> None:
    """Write slips to print and hand out, each with a private value of time."""
    from lanegame.experiments.incentives.deal import slips_page

    number = 1 + secrets.randbelow(_DEALS) if number is None else number
    page, out = slips_page(number, students), out or Path(f"slips-{number}.html")
    with out.open("x", encoding="utf-8") as file:
        file.write(page)
    click.echo(f"Wrote {out}. Score the round with: lanegame tournament ROSTER --deal {number}")
