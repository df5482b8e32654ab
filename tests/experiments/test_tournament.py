import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

import lanegame as lg
from lanegame.cli import main
from lanegame.dashboard.app import App
from lanegame.experiments import tournament
from lanegame.experiments.incentives.tournament import _groups, _ranks, ring_for
from lanegame.sweeps.cache import stored

SHORT = lg.Scenario(density=100, length_km=1.5, steps=300, warmup=50)


def roster(declared, true_vot=25):
    names = [f"Student {k:03}" for k in range(len(declared))]
    return pd.DataFrame({"name": names, "declared_vot": declared, "true_vot": true_vot})


def test_gain_is_the_difference_from_a_rerun_with_that_student_honest():
    result = tournament(roster([12, 25, 5, 40]), SHORT, seeds=3)
    board, ring = result.leaderboard.set_index("name"), result.scenario
    liar, *others = ring.classes

    def benefit(driver):
        runs = [lg.compare(ring.replace(classes=[driver, *others], seed=seed)) for seed in (1, 2, 3)]
        return np.mean([run.measured_benefit_usd_h[driver.name] for run in runs])

    assert board.benefit_usd_h[liar.name] == approx(benefit(liar))
    assert board.gain_usd_h[liar.name] == approx(benefit(liar) - benefit(replace(liar, declared_vot=None)))
    assert board.loc["Student 001", ["gain_usd_h", "gain_usd_h_ci"]].tolist() == [0, 0]
    assert board.gain_usd_h.is_monotonic_decreasing
    assert board.income_usd_h.sum() == approx(0, abs=1e-9)


def test_the_order_of_the_rows_plays_no_part_and_no_name_is_cached():
    entries = roster([12, 30, 5])
    forwards, backwards = (tournament(rows, SHORT, seeds=2).leaderboard for rows in (entries, entries[::-1]))
    pd.testing.assert_frame_equal(forwards, backwards)
    assert stored()
    assert not any(b"Student" in path.read_bytes() for path in stored())


@pytest.mark.parametrize("students", [1, 7, 30, 499])
@pytest.mark.parametrize("density", [1, 33.3, 130])
def test_every_student_has_the_same_number_of_vehicles(students, density):
    ring = ring_for(roster([10] * students), SHORT.replace(density=density, steps=1, warmup=0))
    (each,) = set(lg.simulate(ring).summary().vehicles)
    assert each >= 8
    assert ring.density == approx(density, rel=0.01)


def test_a_big_class_turns_honest_in_small_groups_that_leave_out_no_liar():
    ring = ring_for(roster([25] * 20 + [12] * 480), None)
    groups = _groups(ring, seed=1)
    assert sorted(k for group in groups for k in group) == list(range(20, 500))
    assert max(map(len, groups)) <= 500 / 30
    assert groups != _groups(ring, seed=2)
    result = tournament(roster([12] * 90), SHORT.replace(steps=100), seeds=2)
    assert "group of up to 3" in result.method()


def test_ranks_are_open_only_where_the_noise_leaves_them_so():
    luck_of_the_seed = np.array([[0], [50], [-30], [10]])
    ranks = _ranks("r", np.array([[9, 5.2, 5, 0], [9, 4.9, 5, 0]] * 2) + luck_of_the_seed)
    assert [values.tolist() for values in ranks.values()] == [[1, 2, 3, 4], [1, 2, 2, 4], [1, 3, 3, 4]]


@pytest.mark.parametrize(
    ("entries", "scenario", "message"),
    [
        ([("a", 1, 2)], None, "must be a DataFrame"),
        (roster([]), None, "1 to 500 students"),
        (roster([1] * 501), None, "1 to 500 students"),
        (roster([-1]), None, "declared_vot of class 'Student 000'"),
        (roster([1, 2]).assign(name="Twice"), None, "'Twice' is used 2 times"),
        (roster([1]), SHORT.replace(inflow=900), "held on a ring"),
        (roster([1]), SHORT.replace(density=0), "density"),
    ],
)
def test_bad_input_is_refused_with_its_cause(entries, scenario, message):
    with pytest.raises(ValueError, match=message):
        tournament(entries, scenario)


def test_the_command_needs_only_names_and_declarations(tmp_path):
    path = tmp_path / "class.csv"
    path.write_text("Your name;Declared VOT ($/h)\n<b>x</b>;12,5\n=1+1;25\n", encoding="utf-8")

    def run(*options):
        return CliRunner().invoke(main, ["tournament", str(path), "--seeds", "2", *options])

    board = {row["name"]: row for row in json.loads(run("--json").stdout)}
    assert (board["<b>x</b>"]["declared_vot"], board["<b>x</b>"]["true_vot"]) == (12.5, 25)
    assert board["=1+1"]["gain_usd_h"] == 0
    assert f"{board['=1+1']['benefit_usd_h']:+.2f} ±" in run().stdout
    for option in ["--seed", "2"], ["--rule", "second_price"], ["--density", "50"], ["--true-vot", "12.5"]:
        assert json.loads(run("--json", *option).stdout) != list(board.values())
    refused = run("--rule", "auction")
    assert (refused.exit_code, refused.stderr.count("\n")) == (1, 1)
    assert "rule must be one of" in refused.stderr


def test_a_shared_server_takes_500_students_but_not_with_many_seeds(monkeypatch):
    monkeypatch.setenv("LANEGAME_CLASSROOM", "1")
    app = App()
    panel = app.panel("tournament")
    panel.change(roster=roster([12] * 500).to_csv(index=False), density=10)
    with pytest.raises(ValueError, match=r"a shared server allows .* Use fewer seeds"):
        panel.change(seeds=50)
    panel._replay()
    assert (app.tab, len(app.panel("road").road.scenario.classes)) == ("road", 500)
