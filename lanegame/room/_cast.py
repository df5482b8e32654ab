"""Who is on the road: names, and the stories that values of time are dealt as."""

import random
import unicodedata
from collections.abc import Collection, Sequence

from lanegame._checks import refusal

MAX_NAME = 20
BOT_LABEL = " (bot)"
DECLARATIONS = range(1, 61)  # the slider, in $/h
VALUES = range(5, 41)

_MOODS = """Bold Brave Brisk Calm Cosy Deft Eager Fair Fleet Glad Jolly Keen
    Kind Lucky Merry Neat Nimble Plucky Quick Snug Sunny Swift Wise Witty""".split()  # noqa: SIM905
_ANIMALS = """Bison Crane Finch Fox Gecko Hare Heron Ibex Koala Lark Llama Lynx
    Moose Newt Orca Otter Owl Panda Puffin Robin Seal Tiger Wren Zebra""".split()  # noqa: SIM905
_STORIES = (  # in order of haste, each for an equal part of VALUES
    "Out for a Sunday drive",
    "Early for lunch",
    "Off to the bottle bank",
    "Going window-shopping",
    "Heading home after work",
    "Meeting a friend",
    "The film is starting",
    "Delivering hot pizza",
    "The nursery closes soon",
    "Due at a job interview",
    "Bringing the wedding rings",
    "Late for a flight",
)
_THIRDS = [VALUES[k * len(VALUES) // 3 :][: len(VALUES) // 3] for k in range(3)]


def new_name(taken: Collection[str], luck: random.Random) -> str:
    names = (f"{mood} {animal}" for mood in _MOODS for animal in _ANIMALS)
    if not (free := [name for name in names if name.casefold() not in taken]):
        raise ValueError("This game has used up its names; the lecturer can start a new one")
    return luck.choice(free)


def checked_name(name: object, taken: Collection[str]) -> str:
    """`taken` is in case-folded form."""
    tidy = " ".join(unicodedata.normalize("NFKC", name).split()) if isinstance(name, str) else ""
    visible = tidy.replace("\u200c", "").replace("\u200d", "")  # some scripts cannot spell without joiners
    if not (visible.strip() and visible.isprintable() and len(tidy) <= MAX_NAME):
        raise refusal("A name", name, f"1 to {MAX_NAME} visible characters")
    if BOT_LABEL.strip() in tidy.casefold():
        raise ValueError(f"A name cannot hold{BOT_LABEL}, which marks the computer's players")
    if tidy.casefold() in taken:
        raise ValueError(f"Somebody is already called {tidy}")
    return tidy


def deal(earlier: Sequence[int], luck: random.Random) -> int:
    """A value from the third that this player has had least, so that any three rounds are alike for all."""
    return luck.choice(min(_THIRDS, key=lambda third: (sum(v in third for v in earlier), luck.random())))


def story(value: int) -> str:
    return _STORIES[VALUES.index(value) * len(_STORIES) // len(VALUES)]
