"""Games played straight through the rules, with no server."""

import json
import random

from lanegame.room import _moves
from lanegame.room._game import Game
from lanegame.room._plan import Setting
from lanegame.room._score import score


class Table:
    def __init__(self, players=0, seed=1):
        self.game, self.luck, self.log = Game(), random.Random(seed), []
        for k in range(players):
            self.student(k, "join")

    def record(self, events):
        for event in json.loads(json.dumps(events)):
            self.log.append(event)
            self.game.apply(event)

    def student(self, who, do, **fields):
        seen = {"do": do, "poll": len(self.game.polls), "round": len(self.game.rounds)}
        self.record(_moves.by_student(self.game, f"key{who}", seen | fields, self.luck))

    def lecturer(self, do, **fields):
        self.record(_moves.by_lecturer(self.game, {"do": do, "stage": self.game.stage} | fields, self.luck))

    def deal(self, **setting):
        self.lecturer("prepare", setting=Setting(**setting)._asdict())
        self.lecturer("deal")
        return self.game.rounds[-1]

    def declare(self, choose):
        """`choose(seat, true value)` for everybody, kept within the slider."""
        for seat, hand in self.game.rounds[-1].hands.items():
            self.student(seat, "declare", vot=min(max(round(choose(seat, hand.value)), 1), 60))

    def drive(self, steps=10**6, absent=()):
        if self.game.phase == "brief":
            self.lecturer("next")
        present = self.game.by_key.keys() - {f"key{who}" for who in absent}
        while self.game.phase == "drive" and (steps := steps - 1) >= 0:
            self.record(_moves.by_clock(self.game, present))

    def finish(self, **effort):
        self.drive()
        self.record([{"kind": "scored", "result": score(self.game.rounds[-1], **effort)}])
        return self.game.rounds[-1]
