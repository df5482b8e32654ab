"""`lanegame cache`: the finished runs that sweeps keep on disk."""

import click


@click.command()
@click.option("--clear", is_flag=True, help="Forget all finished runs.")
def cache(clear: bool) -> None:
    """Show or clear the cache of finished runs."""
    from lanegame.experiments import _cache

    if clear:
        click.echo(f"Removed {_cache.clear_cache():,} runs from {_cache.cache_folder()}")
        return
    files = _cache.stored()
    megabytes = sum(map(_cache.size_on_disk, files.values())) / 1e6
    room = f"{megabytes:.1f} MB of at most {_cache.MAX_BYTES / 1e6:g} MB"
    click.echo(f"{len(files):,} runs, {room}, in {_cache.cache_folder()}")
