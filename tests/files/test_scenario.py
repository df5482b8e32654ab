import pytest
from hypothesis import given

import lanegame as lg
from lanegame.files.scenario import document
from tests.seeded import examples
from tests.traffic.strategies import scenarios

TYPED = '# Mañana\ndensity = 80\n\n[[classes]]\nname = "café"\nshare = 1\nvot = 12.5\n'
MEANT = lg.Scenario(density=80, classes=[lg.DriverClass("café", 1, 12.5)])


@examples(50)
@given(scenarios())
def test_a_scenario_reads_back_as_it_was(scenario):
    assert lg.files.read_scenario(document(scenario)) == scenario


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_typed_in_notepad_opens(encoding):
    assert lg.files.read_scenario(TYPED.replace("\n", "\r\n").encode(encoding)) == MEANT


def test_a_code_page_that_would_be_a_guess_is_refused():
    with pytest.raises(ValueError, match="save it as UTF-8"):
        lg.files.read_scenario('[[classes]]\nname = "Грузовики"\nshare = 1\nvot = 5'.encode("cp1251"))


def test_every_key_may_be_left_out():
    assert lg.files.read_scenario(b"") == lg.Scenario()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("densty = 3", "unknown key 'densty'; did you mean 'density'"),
        ("density = 33,3", "not valid TOML.*line 1.*: density = 33,3"),
        ("seed = 1\nrule = second_price", "rule = second_price"),
        ("seed = ", "seed ="),
        ('density = "high"', "density must be a number"),
        ("version = 2\nnew_key = 1", "version is 2, but this lanegame reads up to 1"),
        ("classes = 3", "classes must be a list of tables"),
        ("dashboard = 3", "dashboard must be a table"),
        ('[[classes]]\nname = "a"\nshare = 1', "class 1 has no vot"),
        ('[[classes]]\nname = "a"\nshare = 1\nvot = 1\ntrade = true', "did you mean 'trades'"),
        ('[[classes]]\nname = "a"\nshare = 1\nvot = 1\ndensity = 3', "'density' belongs above the first"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_file_names_the_field(text, message):
    with pytest.raises(ValueError, match=message):
        lg.files.read_scenario(text.encode())


def test_a_python_rule_is_refused_before_the_file_is_touched(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("seed = 4")
    with pytest.raises(ValueError, match="Python function"):
        lg.files.write_scenario(lg.Scenario(rule=min), path)
    assert path.read_text() == "seed = 4"
