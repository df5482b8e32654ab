import copy
import csv
import io
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from lanegame.room import _cast, _export, _moves, _views
from lanegame.room._drive import Drive
from lanegame.room._game import Game
from lanegame.room._plan import PLAN, QUESTIONS, Setting
from tests.room.play import Table
from tests.seeded import examples

QUICKLY = {"car_seconds": 500_000}
PEOPLE = st.integers(0, 3)
JUNK = (
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4) | st.just([]) | st.just({})
)
COMMANDS = "next back stop ask deal prepare locked own_names paused rename remove readmit remove_bots".split()  # noqa: SIM905


def rows_of(game, kind):
    rows = csv.DictReader(io.StringIO(_export.to_csv(game).decode("utf-8-sig")))
    return [row for row in rows if row["kind"] == kind]


def public(game, but=None):
    """All that is shown to anybody except one seat."""
    phones = [_views.phone(game, key) for key, seat in game.by_key.items() if seat.number != but]
    return json.dumps([_views.screen(game), _views.desk(game, ()), _views.phone(game, "stranger"), phones])


class AnyGame(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.table = Table(players=2)
        self.game = self.table.game

    @rule(
        who=PEOPLE,
        do=st.sampled_from(["join", "vote", "declare", "next"]),
        number=st.integers(0, 2) | st.integers(1, 60) | JUNK,
        other=PEOPLE,
    )
    def student(self, who, do, number, other):
        start = len(self.table.log)
        try:
            self.table.student(who, do, option=number, vot=number, name=number, seat=other)
        except ValueError:
            return
        own = self.game.by_key[f"key{who}"].number
        assert {event.get("seat", own) for event in self.table.log[start:]} <= {own}

    @rule(do=st.sampled_from(COMMANDS), seat=PEOPLE | JUNK, on=st.booleans() | JUNK, name=st.text(max_size=3))
    def lecturer(self, do, seat, on, name):
        try:
            self.table.lecturer(do, seat=seat, on=on, name=name, question="1a", setting={"scored": on})
        except ValueError:
            return

    @precondition(lambda self: self.game.players)
    @rule()
    def next_twice(self):
        message = {"do": "next", "stage": self.game.stage}
        self.table.record(_moves.by_lecturer(self.game, message, self.table.luck))
        assert not _moves.by_lecturer(self.game, message, self.table.luck)

    @precondition(lambda self: self.game.phase == "drive")
    @rule(seconds=st.sampled_from([1, 20, 120]), absent=st.sets(PEOPLE))
    def time_passes(self, seconds, absent):
        self.table.drive(5 * seconds, absent)

    @precondition(lambda self: self.game.phase == "score")
    @rule()
    def score(self):
        self.table.finish(**QUICKLY)

    @invariant()
    def the_log_gives_the_game_back(self):
        again = Game()
        for event in self.table.log:
            again.apply(event)
        assert again == self.game

    @invariant()
    def names_differ_and_points_add_up(self):
        assert len({seat.name.casefold() for seat in self.game.seats}) == len(self.game.seats)
        for seat in self.game.seats:
            scored = [now.outcomes for now in self.game.rounds if now.setting.scored]
            won = [outcomes[seat.number]["points"] for outcomes in scored if seat.number in outcomes]
            assert seat.points == sum(won)
            assert all(0 <= points <= 100 for points in won)

    @invariant()
    def nobody_else_sees_a_value_a_declaration_or_a_vote(self):
        other = copy.deepcopy(self.game)
        if other.phase in ("brief", "drive", "score") and (hand := other.rounds[-1].hands.get(0)):
            hand.value, hand.opening = 45 - hand.value, 61 - hand.opening
            hand.changes = [(step, 61 - vot) for step, vot in hand.changes]
        if other.phase == "vote" and 0 in other.polls[-1].votes:
            other.polls[-1].votes[0] = int(not other.polls[-1].votes[0])
        assert public(other, but=0) == public(self.game, but=0)


TestAnyGame = AnyGame.TestCase
TestAnyGame.settings = examples(30)


def test_bots_alone_play_the_whole_plan_with_one_button_and_are_labelled():
    table = Table()
    table.lecturer("add_bots")
    while table.game.phase != "end":
        table.finish(**QUICKLY) if table.game.phase == "drive" else table.lecturer("next")
    assert len(table.game.polls) + len(table.game.rounds) == len(PLAN)
    assert [now.title for now in table.game.rounds] == ["Practice", "Round 1", "Round 2", "Round 3"]
    assert all(row["name"].endswith(" (bot)") for row in _views.screen(table.game)["slide"]["rows"])
    assert {row["bot"] for row in rows_of(table.game, "outcome")} == {"True"}


@given(st.integers())
@examples(20)
def test_any_three_rounds_deal_a_low_a_middling_and_a_high_value(seed):
    luck, dealt = random.Random(seed), []
    for _ in range(6):
        dealt.append(_cast.deal(dealt, luck))
    assert [sorted((value - 5) // 12 for value in three) for three in (dealt[:3], dealt[3:])] == [
        [0, 1, 2]
    ] * 2
    assert _cast.story(40) == "Late for a flight"


def test_a_latecomer_joins_the_next_round_and_an_absent_player_is_flagged():
    table = Table(players=2)
    table.deal()
    table.student(0, "declare", vot=17)
    table.drive(10)
    table.student(2, "join")
    with pytest.raises(ValueError, match="next round"):
        table.student(2, "declare", vot=9)
    assert len(table.finish(**QUICKLY).hands) == 2
    table.deal()
    table.student(2, "declare", vot=9)
    table.drive(absent=[0])
    table.finish(**QUICKLY)
    gone, _, late = rows_of(table.game, "outcome")[2:]
    flags = ("declared_vot", "absent", "absent_s", "carried_over")
    assert [gone[name] for name in flags] == ["17.0", "True", "60", "True"]
    assert [late[name] for name in flags] == ["9.0", "False", "0", "False"]


def test_a_late_message_does_not_count_in_the_next_question_or_round():
    table = Table(players=1)
    for question in "1a", "1b":
        table.lecturer("next") if table.game.polls else None
        table.lecturer("ask", question=question)
    with pytest.raises(ValueError, match="vote closed"):
        table.student(0, "vote", option=0, poll=1)
    table.lecturer("next")
    table.deal()
    with pytest.raises(ValueError, match="round ended"):
        table.student(0, "declare", vot=9, round=0)


def test_locking_removing_readmitting_and_the_limits():
    table = Table(players=_moves.MAX_SEATS)
    with pytest.raises(ValueError, match="full"):
        table.student("late", "join")
    table.lecturer("remove", seat=0)
    table.lecturer("locked", on=True)
    with pytest.raises(ValueError, match="locked"):
        table.student("late", "join")
    table.student(0, "join")
    assert _views.phone(table.game, "key0") == {"phase": "removed"}
    table.lecturer("readmit", seat=0)
    table.lecturer("ask", question="1a")
    for _ in range(_moves.MAX_MOVES):
        table.student(0, "vote", option=1)
    with pytest.raises(ValueError, match="limit"):
        table.student(0, "vote", option=0)


@pytest.mark.parametrize(
    "name", ["x" * 21, " ", "a\u202eb", "\u200d", "\ud800", "Ann (BOT)", " ZOE\u0308 ", 7]
)
def test_names_that_would_mislead_are_refused(name):
    table = Table()
    table.lecturer("own_names", on=True)
    table.student(0, "join", name="Zoë")
    with pytest.raises(ValueError, match=r"name|already called"):
        table.student(1, "join", name=name)


def test_own_names_need_leave_and_stay_text_in_the_export():
    table = Table()
    table.student(0, "join", name="Mine")
    table.lecturer("own_names", on=True)
    table.student(1, "join", name="=1+1")
    table.lecturer("ask", question="offer-1")
    for who, option in (0, 1), (1, 1), (1, 0):
        table.student(who, "vote", option=option)
    first, *second = rows_of(table.game, "vote")
    assert first["name"] != "Mine"
    assert [(row["name"], row["option"], row["correct"], row["final"]) for row in second] == [
        ("'=1+1", "Refuse", "False", "False"),
        ("'=1+1", "Take the offer", "True", "True"),
    ]


def test_an_offer_is_judged_against_the_coin():
    assert [QUESTIONS[f"offer-{k}"].answer for k in (1, 2, 3)] == [0, 1, 0]
    assert "0.20 cents down. The coin leaves you 0.50 cents down" in QUESTIONS["offer-1"].explanation
    assert all(isinstance(item, Setting) or item in QUESTIONS for item in PLAN)


def test_the_watched_road_follows_declarations_and_can_be_rebuilt():
    table = Table(players=20)
    now = table.deal()
    table.declare(lambda seat, value: 1 if seat else 60)
    drive = Drive(now)
    for _ in range(2):
        table.drive(150)
        drive.catch_up()
        frames = [drive.for_phone(seat, whole=True) for seat in now.hands]
        assert sum(frame["wallet"] for frame in frames) == pytest.approx(0, abs=0.002)
        if table.game.phase == "drive":
            halfway = frames[0]
            table.declare(lambda seat, value: 60 if seat else 1)
    assert halfway["wallet"] < 0 < halfway["saved"]
    assert {won == (usd < 0) for _, won, usd in halfway["deals"]} == {True}
    assert frames[0]["wallet"] > halfway["wallet"]
    assert frames[0]["saved"] < halfway["saved"]
    assert Drive(now).for_screen(whole=True) == drive.for_screen(whole=True)
    assert Drive(now).for_phone(0, whole=True) == frames[0]
