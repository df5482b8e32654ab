"""The state of one game, as a fold over its events. `_moves` decides which events may happen.

Events are what the store keeps, so their kinds and fields are a stored format. They carry every random
draw and every result: reading a game again needs no luck and no simulation.
"""

from dataclasses import dataclass, field
from typing import Any

from ._cast import BOT_LABEL
from ._plan import PLAN, Question, Setting

Event = dict[str, Any]

SLIDES = ("honesty", "money", "total", "leaders")
AT_REST = ("lobby", "reveal", "debrief", "end")  # the other phases are vote, brief, drive and score


@dataclass
class Seat:
    number: int
    name: str
    key: str | None  # a hash of the phone's secret; a bot has none
    removed: bool = False
    declared: int | None = None
    points: int = 0
    moves: int = 0  # since the last question or deal

    @property
    def bot(self) -> bool:
        return self.key is None

    @property
    def label(self) -> str:
        return self.name + BOT_LABEL * self.bot


@dataclass
class Poll:
    question: Question
    cast: list[tuple[int, int]] = field(default_factory=list)  # every seat and option, in order
    votes: dict[int, int] = field(default_factory=dict)


@dataclass
class Hand:
    """One player's part in a round. `opening` stands until they declare."""

    value: int
    opening: int
    changes: list[tuple[int, int]] = field(default_factory=list)  # from this step on, this declaration
    absent_s: int = 0

    def declared(self, step: int) -> int:
        return next((vot for start, vot in reversed(self.changes) if start <= step), self.opening)


@dataclass
class Round:
    title: str
    setting: Setting
    seed: int
    hands: dict[int, Hand] = field(default_factory=dict)
    step: int = 0
    result: dict[str, Any] | None = None

    @property
    def slides(self) -> tuple[str, ...]:
        return SLIDES if self.setting.scored else SLIDES[:1]

    @property
    def outcomes(self) -> dict[int, dict[str, Any]]:
        return dict(zip(self.hands, self.result["outcomes"], strict=True)) if self.result else {}


@dataclass
class Game:
    seats: list[Seat] = field(default_factory=list)
    polls: list[Poll] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)
    phase: str = "lobby"
    slide: int = 0
    stage: int = 0  # counts the screens shown, so that a late or doubled "Next" can be told from a new one
    planned: int = 0  # how much of PLAN is done
    prepared: Setting | None = None
    locked: bool = False
    own_names: bool = False
    paused: bool = False
    seen: set[str] = field(default_factory=set)  # the messages that have counted
    by_key: dict[str, Seat] = field(default_factory=dict)

    @property
    def players(self) -> list[Seat]:
        return [seat for seat in self.seats if not seat.removed]

    @property
    def next_setting(self) -> Setting:
        planned = (item for item in PLAN[self.planned :] if isinstance(item, Setting))
        return self.prepared or next(planned, Setting())

    def rank(self, seat: Seat) -> int:
        return 1 + sum(other.points > seat.points for other in self.players)

    def apply(self, event: Event) -> None:
        fields = dict(event)
        if "id" in fields:
            self.seen.add(fields.pop("id"))
        getattr(self, "_" + fields.pop("kind"))(**fields)

    def _began(self) -> None:
        pass

    def _joined(self, name: str, key: str | None) -> None:
        self.seats.append(Seat(len(self.seats), name, key))
        if key:
            self.by_key[key] = self.seats[-1]

    def _renamed(self, seat: int, name: str) -> None:
        self.seats[seat].name = name

    def _removed(self, seat: int, removed: bool) -> None:
        self.seats[seat].removed = removed

    def _switched(self, switch: str, on: bool) -> None:
        setattr(self, switch, on)

    def _prepared(self, setting: dict[str, Any]) -> None:
        self.prepared = Setting(**setting)

    def _shown(self, phase: str, slide: int = 0) -> None:
        self.phase, self.slide, self.paused = phase, slide, False
        self.stage += 1

    def _begin(self, phase: str, planned: bool) -> None:
        self.planned += planned
        self._shown(phase)
        for seat in self.seats:
            seat.moves = 0

    def _asked(self, question: dict[str, Any], planned: bool) -> None:
        self.polls.append(Poll(Question(**question)))
        self._begin("vote", planned)

    def _voted(self, seat: int, option: int) -> None:
        self.polls[-1].cast.append((seat, option))
        self.polls[-1].votes[seat] = option
        self.seats[seat].moves += 1

    def _opened(self, setting: dict[str, Any], seed: int, planned: bool) -> None:
        number = 1 + sum(earlier.setting.scored for earlier in self.rounds)
        self.rounds.append(
            Round(f"Round {number}" if setting["scored"] else "Practice", Setting(**setting), seed)
        )
        self.prepared = None
        self._begin("brief", planned)

    def _dealt(self, seat: int, value: int) -> None:
        player = self.seats[seat]
        player.declared = player.declared or value
        self.rounds[-1].hands[seat] = Hand(value, player.declared)

    def _declared(self, seat: int, vot: int, step: int) -> None:
        self.rounds[-1].step = step
        self.rounds[-1].hands[seat].changes.append((step, vot))
        self.seats[seat].declared = vot
        self.seats[seat].moves += 1

    def _clocked(self, step: int, absent: list[int]) -> None:
        """Comes once a second while the cars drive."""
        self.rounds[-1].step = step
        for seat in absent:
            self.rounds[-1].hands[seat].absent_s += 1

    def _scored(self, result: dict[str, Any]) -> None:
        finished = self.rounds[-1]
        finished.result = result
        for seat, outcome in finished.outcomes.items():
            self.seats[seat].points += outcome["points"] * finished.setting.scored
        self._shown("debrief")
