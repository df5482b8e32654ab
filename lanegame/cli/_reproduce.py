"""`lanegame reproduce`: the paper's experiments and claims, as a report and as data."""

import os
from pathlib import Path

import click


@click.command()
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The folder to write to."
)
@click.option("--quick", is_flag=True, help="A short road and a coarse grid: seconds, not minutes.")
@click.option("--seeds", type=click.IntRange(2, 100), help="How many seeds.  [default: 4, or 3 with --quick]")
@click.option("--workers", type=int, help="How many threads.  [default: one for each core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
def reproduce(out: Path, quick: bool, seeds: int | None, workers: int | None, scheduler: str | None) -> None:
    """Rerun the paper. Writes report.html, claims.json and a CSV file for each figure."""
    from lanegame import experiments, files, plots
    from lanegame.sweeps.plan import Options

    out.mkdir(parents=True, exist_ok=True)
    # Find out now, not after minutes, if the folder is read-only. On Windows, tempfile would try for hours.
    probe = out / f".writable-{os.getpid()}"
    probe.touch()
    probe.unlink()
    options = Options(workers=workers, client=scheduler)
    if seeds:
        options["seeds"] = seeds
    result = experiments.reproduce(quick=quick, **options)
    for name, table in {**result.tables, "shock_wave_speeds": result.waves.speeds}.items():
        (out / f"{name}.csv").write_bytes(files.to_csv(table))
    (out / "claims.json").write_text(result.claims_json(), encoding="utf-8")
    (out / "report.html").write_text(plots.report(result), encoding="utf-8")
    click.echo(f"{'':4}{'measured':18}{'ledger':18}claim")
    for claim, ledger in zip(result.claims, result.ledger_claims, strict=True):
        click.echo(
            f"{claim.id:2}  {claim.verdict:18}{ledger.verdict if ledger.measure else '':18}{claim.statement}"
        )
    click.echo(f"\nThe report is {out / 'report.html'}")
