"""`lanegame tournament`: a roster's leaderboard, as a table or as JSON."""

from pathlib import Path
from typing import Any

import click

from lanegame.cli._columns import column_option

_TRUE_VOT = 25.0


@click.command()
@click.argument("roster_file", metavar="ROSTER", type=click.Path(path_type=Path))
@click.option(
    "--true-vot", default=_TRUE_VOT, show_default=True, help="In $/h, for students who have none in ROSTER."
)
@click.option("--deal", type=int, help="Take true VOTs from the slips that `lanegame deal` wrote instead.")
@click.option("--rule", help="The payment rule: split (the default), second_price or expected_externality.")
@click.option("--split", type=float, help="The share of its gain that a winner pays.  [default: 0.5]")
@click.option("--density", type=float, help="Vehicles per km and lane.  [default: 80]")
@click.option("--seed", type=int, help="The first random seed.  [default: 1]")
@click.option("--seeds", type=int, help="How many seeds to average over.  [default: 8]")
@column_option("name, declared_vot or true_vot")
@click.option("--encoding", help="ROSTER's code page, such as cp1250, if its names are misread.")
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each student.")
def tournament(
    roster_file: Path,
    true_vot: float,
    deal: int | None,
    seeds: int | None,
    columns: dict[str, list[str]],
    encoding: str | None,
    as_json: bool,
    **road: Any,
) -> None:
    """Race a class on one ring. ROSTER is a CSV or xlsx table: name, declared VOT and perhaps true VOT."""
    from lanegame import files
    from lanegame.experiments.incentives import tournament as race
    from lanegame.experiments.incentives.deal import deal_values

    roster = files.read_roster(roster_file, true_vot=true_vot, encoding=encoding, columns=columns)
    for note in roster.attrs["notes"]:
        click.echo(f"Note: {note}", err=True)
    if deal is not None:
        roster = deal_values(roster, deal)
    ring = race.RING.replace(**{name: value for name, value in road.items() if value is not None})
    result = race.tournament(roster, ring, seeds=race.SEEDS if seeds is None else seeds)
    if as_json:
        click.echo(result.leaderboard.to_json(orient="records", indent=2, double_precision=15))
        return
    click.echo(f"{result.method()}\nRule: {ring.rule}. Amounts are in $/h, ± a 95% interval.\n")
    click.echo(result.in_words().to_string(index=False))
    click.echo("\nWhere noise leaves a rank open, its range is in brackets.")
