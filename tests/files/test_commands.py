import json

import pytest
from click.testing import CliRunner

from lanegame.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.csv").write_text("Ad,Soyad,a=1,Tur 2\nAna,Red,11,21\nBen,Blue,12,22")
    return lambda command: CliRunner().invoke(main, command.split())


def test_the_error_says_how_to_choose_and_that_works(run):
    refused = run("tournament class.csv")
    assert refused.exit_code == 1
    flags = refused.output[refused.output.index("--column") :]
    board = json.loads(run(f"tournament class.csv --seeds 2 --json {flags}").stdout)
    assert {row["name"]: row["declared_vot"] for row in board} == {"Ana": 11, "Ben": 12}


def test_columns_of_a_class_list(run, tmp_path):
    assert run("problems --roster class.csv --out . --column name=Ad --column name=B").exit_code == 0
    assert "Ben Blue" in (tmp_path / "key.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("tournament class.csv --column Ad", "as in name=B, not 'Ad'"),
        ("tournament class.csv --column name=a=1 --column declared-vot=C", "('a=1') was chosen twice"),
        ("problems --students 2 --column name=A", "there is none"),
    ],
)
def test_bad_choices(run, command, said):
    result = run(command)
    assert (result.exit_code, said in result.output) == (1, True)
