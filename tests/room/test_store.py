import sqlite3
from contextlib import closing

import pytest

from lanegame.room import _views
from lanegame.room._store import Store, open_store
from tests.room.play import Table
from tests.room.test_rules import rows_of
from tests.seeded import DATA


def test_format_1_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / "room.sqlite")) as db:
        db.executescript((DATA / "room_version_1.sql").read_text(encoding="utf-8"))
    with closing(Store(tmp_path / "room.sqlite")) as store:
        assert (store.code, store.secret) == ("BCDFG", "fixture")
        assert [(game["players"], game["rounds"]) for game in store.games()] == [(3, 1)]
        game = store.read(1)
    assert [(seat.name, seat.removed) for seat in game.seats] == [
        ("Zoë", False),
        ("Renamed", False),
        ("Gone", True),
    ]
    assert [row["option"] for row in rows_of(game, "vote")] == ["Take the offer", "Refuse"]
    outcomes = [(row["declared_vot"], row["absent"], row["points"]) for row in rows_of(game, "outcome")]
    assert outcomes == [("15.0", "False", "68"), ("20.0", "True", "99")]
    assert (game.phase, game.rounds[-1].step, game.rounds[-1].setting.density) == ("drive", 7, 120)
    assert _views.phone(game, "key0")["hand"]["declared"] == 33
    assert game.seen == {":first"}
    game.phase, game.rounds = "debrief", game.rounds[:1]
    assert len(_views.phone(game, "key0")["outcome"]["curve"]) == 60
    for game.slide in range(4):
        assert _views.screen(game)["slide"]["title"]


def test_a_deleted_game_leaves_no_name_in_the_files(tmp_path):
    table = Table(players=1)
    table.lecturer("rename", seat=0, name="Forget Me")
    with closing(Store(tmp_path / "room.sqlite")) as store:
        store.append(number := store.begin(), table.log)

        def traces():
            return sum(path.read_bytes().count(b"Forget Me") for path in tmp_path.iterdir())

        assert traces()
        store.delete(number)
        assert not traces()
        assert store.games() == []


def test_a_newer_or_damaged_file_is_refused_and_left_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("LANEGAME_DATA", str(tmp_path))
    path = tmp_path / "room.sqlite"
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 2")
    for content, error, words in (
        (path.read_bytes(), ValueError, "format 2"),
        (b"notes" * 99, OSError, "move it"),
    ):
        path.write_bytes(content)
        with pytest.raises(error, match=words):
            open_store()
        assert path.read_bytes() == content


def test_a_second_server_gets_a_room_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("LANEGAME_DATA", str(tmp_path))
    open_store().close()
    with closing(open_store()) as first, closing(open_store()) as second:
        assert (first.path.name, second.path.name) == ("room.sqlite", "room-2.sqlite")
        assert first.secret != second.secret
