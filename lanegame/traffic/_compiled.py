"""Hands a scenario to the compiled step: its rules as plain numbers, and room to work in."""

import math

import numpy as np

from lanegame.games.payments import RULES, trader_shares

from ._compiled_step import PAD, Drivers, Lattice, Rules, run
from ._draws import threshold
from ._road import Road, cells_of
from ._scenario import Scenario
from .parameters import traders_of
from .units import KMH_PER_CELL, STEPS_PER_HOUR


class CompiledStep:
    def __init__(self, scenario: Scenario, log_games: bool) -> None:
        cells = cells_of(scenario)
        self.rules = Rules(
            cells=cells,
            lanes=scenario.lanes,
            ring=scenario.inflow is None,
            seed=scenario.seed,
            v_max=round(scenario.v_max_kmh / KMH_PER_CELL),
            halves=scenario.braking_rule == "paper",
            alongside_blocks=scenario.alongside_blocks,
            slowdown=threshold(scenario.slowdown),
            arrival=threshold((scenario.inflow or 0) / STEPS_PER_HOUR),
            t_a=scenario.t_a,
            acceleration=scenario.acceleration,
            braking=scenario.braking,
            payment=RULES.index(str(scenario.rule)),
            split=scenario.split,
            log_games=log_games,
        )
        traders = np.array(trader_shares(traders_of(scenario) or {0.0: 1.0}))
        self.drivers = Drivers(
            share=np.array([driver.share for driver in scenario.classes]),
            declares=np.array([driver.declares for driver in scenario.classes]),
            trades=np.array([driver.trades for driver in scenario.classes]),
            trader_vot=traders[:, 0].copy(),
            trader_share=traders[:, 1].copy(),
            vot_of_first=np.append(0, traders.prod(axis=1).cumsum()),
        )
        self.lattice = _empty_lattice(cells)

    def run(self, road: Road, steps: int) -> None:
        run(road, self.lattice, self.rules, self.drivers, steps)


def _empty_lattice(cells: int) -> Lattice:
    width = math.ceil((cells + 2 * PAD) / 64) * 64  # contests are looked for 64 cells at a time
    wish, room, stay, change, lag, spare = np.zeros((6, 2 * width), np.uint8)
    contested = np.zeros(width // 8, np.uint64)
    return Lattice(
        width=width,
        wish=wish,
        room=room,
        stay=stay,
        change=change,
        lag=lag,
        spare=spare,
        slot=np.zeros(2 * width, np.uint32),
        contested=contested.view(np.uint8),
        contested_words=contested,
        contests=np.zeros(cells, np.uint32),
        site=np.zeros(2 * cells, np.uint32),
        byte=np.zeros(2 * cells, np.uint8),
        t_d=np.zeros(256),
        hours=np.zeros(256),
    )
