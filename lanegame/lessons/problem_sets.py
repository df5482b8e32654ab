"""Printable problem sets, with numbers of their own for each student, and the key to them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from html import escape
from pathlib import Path
from random import Random

from . import _game_problems as game
from . import _road_problems as road
from ._questions import Number

Sets = Mapping[str, Sequence[Number]]

# A set can be made again from its seed only while the draws stay as they are, so pages carry this.
FORMAT = 1


def _tenths(luck: Random, low: float, high: float) -> float:
    return luck.randint(round(10 * low), round(10 * high)) / 10


def _seconds_saved(luck: Random) -> Number:
    v1, v2, v_e = luck.randint(52, 61), luck.randint(15, 24), luck.randint(32, 41)
    return game.seconds_saved(v1, v2, v_e, braking=luck.randint(2, 4), acceleration=_tenths(luck, 1, 1.8))


def _side_payment(luck: Random) -> Number:
    """The driver with more seconds has the cheaper time, so that both must be weighed."""
    while True:
        cheap, dear = (
            (luck.randint(8, 18), _tenths(luck, 2.1, 4.5)),
            (luck.randint(22, 45), _tenths(luck, 0.8, 2)),
        )
        if not 0.85 < cheap[0] * cheap[1] / (dear[0] * dear[1]) < 1.15:
            a, b = luck.sample([cheap, dear], 2)
            return game.side_payment(*a, *b)


def _unequal_threats(luck: Random) -> Number:
    crash = luck.randint(15, 60)
    return game.unequal_threats(
        luck.randint(7, 15), luck.randint(4, 6), crash, crash + luck.choice([-3, -2, 2, 3, 4])
    )


def _benefit(luck: Random) -> Number:
    twin = luck.randint(9, 14)
    return road.measured_benefit(
        luck.randint(25, 40), twin + luck.randint(3, 5), twin, _tenths(luck, 1.5, 3.5)
    )


_PROBLEMS: tuple[tuple[int, Callable[[Random], Number]], ...] = (
    (1, lambda r: game.lowest_offer(r.randint(8, 45), _tenths(r, 1.2, 4.8))),
    (2, _seconds_saved),
    (3, _side_payment),
    (3, _unequal_threats),
    (4, lambda r: game.gain_from_money(_tenths(r, 5, 9.9), _tenths(r, 1, 2.4))),
    (4, lambda r: game.nash_chance(r.randint(3, 12), r.randint(5, 9), _tenths(r, 1.1, 3.5))),
    (5, lambda r: road.step_by_hand(r.randint(1, 5), r.randint(3, 11))),
    (5, lambda r: road.even_flow(r.randint(11, 20))),
    (6, lambda r: road.balanced_income(r.randint(10, 40), _tenths(r, 1.5, 6))),
    (6, _benefit),
    (7, lambda r: road.interval(*(cents / 100 for cents in r.sample(range(80, 170), r.randint(4, 6))))),
    (
        8,
        lambda r: game.gain_from_lying(
            r.randint(25, 45), r.randint(13, 20), r.randint(6, 12), _tenths(r, 1.2, 3.8)
        ),
    ),
)


def problem_sets(names: Sequence[str], seed: int, lessons: Collection[int] = ()) -> Sets:
    """A student's numbers depend on the seed and the name alone, so a latecomer changes nobody's sheet."""
    return {
        name: [
            draw(Random(f"{seed}/{index}/{name}"))
            for index, (lesson, draw) in enumerate(_PROBLEMS)
            if not lessons or lesson in lessons
        ]
        for name in names
    }


def sheets_page(sets: Sets) -> str:
    """The seed is left off, since whoever has it can make the key."""

    def item(problem: Number) -> str:
        return f"{_statement(problem)}<p class=blank><span></span> {escape(problem.unit)}</p>"

    return _page("Problem set", "Show your working, and give three significant digits.", sets, item)


def key_page(sets: Sets, seed: int) -> str:
    def item(problem: Number) -> str:
        working = escape(" ".join(problem.working.split()))
        result = f"<b>{escape(problem.result())}</b> = <code>{working}</code>"
        return f"{_statement(problem)}<p class=answer>{result}<br>{escape(problem.why)}</p>"

    return _page("Answer key", f"Seed {seed}, format {FORMAT}.", sets, item)


def key_table(sets: Sets) -> bytes:
    import pandas as pd

    from lanegame.files import to_csv

    rows = [
        {"name": name} | {f"{k} ({p.unit})": round(p.answer, 4) for k, p in enumerate(problems, 1)}
        for name, problems in sets.items()
    ]
    return to_csv(pd.DataFrame(rows))


def _statement(problem: Number) -> str:
    picture = f"<pre>{escape(problem.picture)}</pre>" if problem.picture else ""
    return f"<p>{escape(problem.text)}</p>{picture}"


def _page(title: str, note: str, sets: Sets, item: Callable[[Number], str]) -> str:
    style = (Path(__file__).parent / "print.css").read_text(encoding="utf-8")
    sections = (
        f"<section><h1>{title}: <bdi>{escape(name)}</bdi></h1><p class=note>{note}</p><ol>\n"
        + "\n".join(f"<li>{item(problem)}</li>" for problem in problems)
        + "\n</ol></section>\n"
        for name, problems in sets.items()
    )
    return (
        '<!doctype html>\n<html lang="en-GB"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta name="lanegame-format" content="{FORMAT}"><link rel="icon" href="data:,">'
        f"<title>{title} · lanegame</title>\n<style>{style}</style>\n{''.join(sections)}</html>\n"
    )
