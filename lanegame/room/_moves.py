"""The rules: what each message does. It gives events, or a ValueError that says why not."""

import random
from collections.abc import Collection
from typing import Any

from lanegame._checks import flag, one_of, whole
from lanegame.traffic.limits import MAX_SEED

from . import _cast
from ._game import AT_REST, Event, Game, Round, Seat
from ._plan import PACE, PLAN, QUESTIONS, Setting, checked_setting

Message = dict[str, Any]

MAX_SEATS = 350
MAX_MOVES = 300  # by one seat in one question or round
BOTS_AT_ONCE = 10
_BOT_HABITS = (0.4, 0.6, 0.8, 1, 1, 1.2, 1.5)  # times the truth


def by_student(game: Game, key: str, message: Message, luck: random.Random) -> list[Event]:
    """The seat follows from `key` alone, so that no message can speak for another."""
    do, seat = one_of("do", message.get("do"), ("join", "vote", "declare")), game.by_key.get(key)
    if do == "join":
        return [] if seat else _join(game, key, message.get("name"), luck)
    if seat is None or seat.removed:
        raise ValueError("You have no seat in this game")
    if seat.moves >= MAX_MOVES:
        raise ValueError(f"You have changed your mind {MAX_MOVES} times, which is the limit")
    if do == "vote":
        if game.phase != "vote" or message.get("poll") != len(game.polls):
            raise ValueError("The vote closed before your answer arrived")
        option = whole("option", message.get("option"), 0, len(game.polls[-1].question.options) - 1)
        return [{"kind": "voted", "seat": seat.number, "option": option}]
    if game.phase not in ("brief", "drive") or message.get("round") != len(game.rounds):
        raise ValueError("The round ended before your declaration arrived")
    if seat.number not in game.rounds[-1].hands:
        raise ValueError("You join in the next round")
    vot = whole("A declaration", message.get("vot"), _cast.DECLARATIONS[0], _cast.DECLARATIONS[-1], "$/h")
    return [{"kind": "declared", "seat": seat.number, "vot": vot, "step": game.rounds[-1].step}]


def by_lecturer(game: Game, message: Message, luck: random.Random) -> list[Event]:
    def seat() -> Seat:
        if not game.seats:
            raise ValueError("Nobody has joined yet")
        return game.seats[whole("seat", message.get("seat"), 0, len(game.seats) - 1)]

    match do := message.get("do"):
        case "next" | "back" | "stop" | "ask" | "deal" if message.get("stage") != game.stage:
            return []  # meant for a screen that has gone
        case "next":
            return _next(game, luck)
        case "back":
            return [_show("debrief", game.slide - 1)] if game.phase == "debrief" and game.slide else []
        case "stop":
            return [_show("score")] if game.phase == "drive" else []
        case "ask" | "deal" if game.phase not in AT_REST:
            raise ValueError("Finish the present question or round first")
        case "ask":
            return _ask(game, one_of("question", message.get("question"), QUESTIONS), False, luck)
        case "deal":
            return _open(game, False, luck)
        case "prepare":
            return [{"kind": "prepared", "setting": checked_setting(message.get("setting"))._asdict()}]
        case "locked" | "own_names" | "paused":
            return [{"kind": "switched", "switch": do, "on": flag("on", message.get("on"))}]
        case "rename":
            name = _cast.checked_name(message.get("name"), _names(game) - {seat().name.casefold()})
            return [{"kind": "renamed", "seat": seat().number, "name": name}]
        case "remove":
            return [_remove(seat())]
        case "readmit":
            _check_space(game, seat().removed)
            return [_remove(seat(), False)]
        case "add_bots":
            return _add_bots(game, luck)
        case "remove_bots":
            return [_remove(bot) for bot in game.players if bot.bot]
    raise ValueError("The room does not know that command")


def by_clock(game: Game, present: Collection[str]) -> list[Event]:
    """Move the round on by a step. Only whole seconds are events; `present` holds the connected keys."""
    now = game.rounds[-1]
    now.step += 1
    if now.step % PACE:
        return []
    absent = [n for n in now.hands if not (game.seats[n].bot or game.seats[n].key in present)]
    events: list[Event] = [{"kind": "clocked", "step": now.step, "absent": absent}]
    return events + [_show("score")] * (now.step >= now.setting.steps)


def next_label(game: Game) -> str | None:
    """What "next" would do, in words. None while it would do nothing."""
    if game.phase not in AT_REST or game.phase == "end":
        return {"vote": "Reveal the votes", "brief": "Start driving"}.get(game.phase)
    if _has_next_slide(game):
        return ("Who paid, who earned", "The class's total", "Leaderboard")[game.slide]
    if game.planned >= len(PLAN):
        return "Final standings"
    if isinstance(PLAN[game.planned], str):
        return "Ask the room"
    return "Deal the next round" if game.next_setting.scored else "Deal a practice round"


def _has_next_slide(game: Game) -> bool:
    return game.phase == "debrief" and game.slide + 1 < len(game.rounds[-1].slides)


def _next(game: Game, luck: random.Random) -> list[Event]:
    if next_label(game) is None:
        return []
    if game.phase not in AT_REST:
        return [_show("reveal" if game.phase == "vote" else "drive")]
    if _has_next_slide(game):
        return [_show("debrief", game.slide + 1)]
    if game.planned >= len(PLAN):
        return [_show("end")]
    item = PLAN[game.planned]
    return _open(game, True, luck) if isinstance(item, Setting) else _ask(game, item, True, luck)


def _show(phase: str, slide: int = 0) -> Event:
    return {"kind": "shown", "phase": phase, "slide": slide}


def _remove(seat: Seat, removed: bool = True) -> Event:
    return {"kind": "removed", "seat": seat.number, "removed": removed}


def _names(game: Game) -> set[str]:
    return {seat.name.casefold() for seat in game.seats}


def _check_space(game: Game, more: int) -> None:
    if len(game.players) + more > MAX_SEATS:
        raise ValueError(f"The room is full: it has {MAX_SEATS} seats")


def _join(game: Game, key: str, name: object, luck: random.Random) -> list[Event]:
    if game.locked:
        raise ValueError("The lecturer has locked the room")
    _check_space(game, 1)
    taken = _names(game)
    name = _cast.checked_name(name, taken) if name and game.own_names else _cast.new_name(taken, luck)
    events: list[Event] = [{"kind": "joined", "name": name, "key": key}]
    if game.phase == "brief":  # the cars have not set off
        events.append(_deal([], len(game.seats), luck))
    return events


def _add_bots(game: Game, luck: random.Random) -> list[Event]:
    _check_space(game, BOTS_AT_ONCE)
    events, taken = [], _names(game)
    for number in range(len(game.seats), len(game.seats) + BOTS_AT_ONCE):
        taken.add((name := _cast.new_name(taken, luck)).casefold())
        events.append({"kind": "joined", "name": name, "key": None})
        if game.phase == "brief":
            events += _with_bot_move(_deal([], number, luck), luck)
    return events


def _ask(game: Game, key: str, planned: bool, luck: random.Random) -> list[Event]:
    question = QUESTIONS[key]
    return [
        {"kind": "asked", "question": question._asdict(), "planned": planned},
        *(
            {"kind": "voted", "seat": seat.number, "option": luck.randrange(len(question.options))}
            for seat in game.players
            if seat.bot
        ),
    ]


def _open(game: Game, planned: bool, luck: random.Random) -> list[Event]:
    if not game.players:
        raise ValueError("Nobody has joined yet. To rehearse alone, add bots")
    setting, seed = game.next_setting._asdict(), luck.randrange(MAX_SEED // 2)
    events: list[Event] = [{"kind": "opened", "setting": setting, "seed": seed, "planned": planned}]
    for seat in game.players:
        dealt = _deal(game.rounds, seat.number, luck)
        events += _with_bot_move(dealt, luck) if seat.bot else [dealt]
    return events


def _deal(rounds: list[Round], seat: int, luck: random.Random) -> Event:
    earlier = [past.hands[seat].value for past in rounds if past.setting.scored and seat in past.hands]
    return {"kind": "dealt", "seat": seat, "value": _cast.deal(earlier, luck)}


def _with_bot_move(dealt: Event, luck: random.Random) -> list[Event]:
    vot = round(dealt["value"] * luck.choice(_BOT_HABITS))
    return [dealt, {"kind": "declared", "seat": dealt["seat"], "vot": vot, "step": 0}]
