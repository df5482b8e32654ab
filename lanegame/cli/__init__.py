"""The `lanegame` command. Each subcommand has a module of its own."""

import io
import sys
from typing import Any

import click

from lanegame.cli._cache import cache
from lanegame.cli._deal import deal
from lanegame.cli._lessons import lessons
from lanegame.cli._mark import mark
from lanegame.cli._problems import problems
from lanegame.cli._reproduce import reproduce
from lanegame.cli._room import room
from lanegame.cli._serve import serve
from lanegame.cli._simulate import simulate
from lanegame.cli._tournament import tournament


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        """A letter that the terminal's code page lacks is written as an escape, and ends nothing."""
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        """Bad input and unusable files end in one line, not in a traceback."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (ValueError, OSError) as error:
            about_file = isinstance(error, OSError) and error.filename
            raise click.ClickException(
                f"{about_file}: {error.args[-1]}" if about_file else str(error)
            ) from error


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"max_content_width": 110})
@click.version_option(package_name="lanegame")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Vehicles that buy and sell gaps in traffic. With no command, serve the dashboard and open it."""
    if ctx.invoked_subcommand is None:
        ctx.invoke(serve)


main.add_command(serve)
main.add_command(room)
main.add_command(lessons)
main.add_command(problems)
main.add_command(mark)
main.add_command(simulate)
main.add_command(reproduce)
main.add_command(cache)
main.add_command(tournament)
main.add_command(deal)
