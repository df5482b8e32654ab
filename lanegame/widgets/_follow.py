"""One vehicle of the live road, with the games that it has played."""

from typing import Any

import numpy as np

from lanegame.games import LaneChangeGame
from lanegame.plots._theme import class_label, money
from lanegame.traffic._live import LiveRun, Moment
from lanegame.traffic._road import traders_of
from lanegame.traffic._units import KMH_PER_CELL

_LISTED, _KEPT = 4, 200  # the list on screen stands still under the pointer, so its games must outlast it


class Followed:
    def __init__(self, run: LiveRun, vehicle: int) -> None:
        self.vehicle = vehicle
        self._games: dict[str, tuple[str, Moment]] = {}
        for moment in run.moments:
            self.watch(moment)

    def watch(self, moment: Moment) -> None:
        games = moment.road.games
        for index in np.flatnonzero((games["a"] == self.vehicle) | (games["b"] == self.vehicle)):
            alone = moment._replace(road=moment.road._replace(games=games[[index]]))
            self._games[f"{moment.time}:{index}"] = self._story(games[index]), alone
            if len(self._games) > _KEPT:
                del self._games[next(iter(self._games))]

    def report(self, run: LiveRun) -> dict[str, Any]:
        road = run.now().road
        slots = np.flatnonzero(road.id == self.vehicle)
        title, facts = f"Car {self.vehicle}", "It has left the road."
        if slots.size:
            driver = run.scenario.classes[road.driver[slots[0]]]
            declares = f", declares {driver.declares:g}" if driver.declares != driver.vot else ""
            title += f": {class_label(driver.name)}, {driver.vot:g} $/h{declares}"
            facts = f"{road.speed[slots[0]] * KMH_PER_CELL:.0f} km/h. Wallet: {money(run.wallet(slots[0]))}."
        games = [[key, story] for key, (story, _) in list(self._games.items())[: -_LISTED - 1 : -1]]
        return {"id": self.vehicle, "title": title, "facts": facts, "games": games}

    def game(self, key: str) -> tuple[LaneChangeGame, dict[str, Any]]:
        """A game, and the options under which `play` ends as it did on the road."""
        if key not in self._games:
            raise ValueError("That game is too old to open; pick a newer one.")
        _, moment = self._games[key]
        entry, scenario = moment.road.games[0], moment.scenario
        options = {"trade": bool(entry["traded"]), "heads": bool(entry["a_changes"])}
        traders = {"traders": traders_of(scenario)} if scenario.rule == "expected_externality" else {}
        return moment.game(0), options | {"rule": scenario.rule, "split": scenario.split} | traders

    def _story(self, entry: np.void) -> str:
        asked = entry["a"] == self.vehicle
        stories = ("Kept its gap", "Gave way"), ("Stayed in lane", "Changed lanes")
        story, income = (
            stories[int(asked)][int(entry["a_changes"])],
            entry["income_a" if asked else "income_b"],
        )
        if not entry["traded"]:
            return f"{story}, by coin toss"
        return f"{story}, {'paid' if income < 0 else 'got'} {money(abs(income))}"
