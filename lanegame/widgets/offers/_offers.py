"""A few lane changes to play by hand, before any theory."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import traitlets

from lanegame._checks import number, whole
from lanegame.games import LaneChangeGame, Vehicle
from lanegame.games.limits import MAX_VOT
from lanegame.plots.theme import money
from lanegame.traffic.limits import MAX_SEED
from lanegame.widgets.bundle import bundle
from lanegame.widgets.component import Component

from .sketch import sketch

_VOT = 10
# Offers as a share of the seller's cost at that VOT. A close one beats the coin without covering the cost,
# so it alone tells the right rule from the obvious one.
_GENEROUS, _CLOSE, _MEAN = (1.3, 2.5), (0.65, 0.85), (0.1, 0.35)


class Offers(Component):
    """You drive car B, and A offers money for your gap. Take it, or refuse and let a coin decide.

    `game` is the lane change on screen. The offers depend on `seed` alone, and your cost on `vot` ($/h).
    """

    _esm = bundle(__file__, "offers.js")
    card = traitlets.Dict().tag(sync=True)

    def __init__(self, vot: float = _VOT, seed: int = 1) -> None:
        super().__init__()
        self._vot = number("vot", vot, 0, MAX_VOT, "$/h")
        self._rounds = _rounds(self._vot, whole("seed", seed, 0, MAX_SEED))
        self._played = self._wise = 0
        self._on_next()

    def _on_next(self) -> None:
        self.game, self._heads = next(self._rounds)
        self._offer = self.game.gains[0] / 2
        self.card = {
            "sketch": sketch(None, ("A", "You")),
            "lead": f"A offers you {money(self._offer)} to let it in.",
            "text": f"Giving way costs you {self.game.stakes[1]:.2f} s, and an hour of your time "
            f"is worth ${self._vot:g}. If you refuse, no money moves and a coin decides who gets the gap.",
            "decided": False,
        }

    def _on_decide(self, take: bool) -> None:
        if self.card["decided"]:
            return
        gain_a, cost = self.game.gains
        outcome = self.game.play(trade=False, heads=take or self._heads)
        wise = take == (gain_a > cost)
        self._played, self._wise = self._played + 1, self._wise + wise
        coin = "The coin says you give way, unpaid." if self._heads else "The coin lets you keep the gap."
        self.card = {
            "sketch": sketch(outcome, ("A", "You")),
            "lead": f"{'A good call.' if wise else 'Not the best call.'} "
            + (f"You give way and get {money(self._offer)}." if take else coin),
            "text": f"Your {self.game.stakes[1]:.2f} s are worth {money(cost)}. Selling leaves you "
            f"{_up_or_down(self._offer - cost)}; the coin, {_up_or_down(-cost / 2)} on average. "
            f"Good calls so far: {self._wise} of {self._played}.",
            "decided": True,
        }


def _up_or_down(usd: float) -> str:
    return f"{money(abs(usd))} {'down' if usd < 0 else 'up'}"


def _rounds(vot: float, seed: int) -> Iterator[tuple[LaneChangeGame, bool]]:
    """Games and coin tosses. Two offers in each four are close: at first, the second and the fourth."""
    luck = random.Random(seed)

    def vehicle(vot: float) -> Vehicle:
        speeds: dict[str, Any] = {"v1": luck.randint(45, 60), "v2": luck.randint(20, 35)}
        return Vehicle(vot, v_e=40, **speeds)

    kinds = [_GENEROUS, _CLOSE, _MEAN, _CLOSE]
    while True:
        for low, high in kinds:
            games = (LaneChangeGame(vehicle(luck.randint(3, 60)), vehicle(_VOT)) for _ in itertools.count())
            game = next(game for game in games if low < game.gains[0] / 2 / game.gains[1] < high)
            yield replace(game, b=replace(game.b, vot=vot)), luck.random() < 0.5
        luck.shuffle(kinds)
