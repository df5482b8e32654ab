"""A copy or a pickle of any public object is faithful, or is refused."""

import copy
import dataclasses
import pickle
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest

import lanegame as lg

ROAD = lg.Scenario(80, 1.5, steps=40, warmup=10)
GAME = lg.LaneChangeGame.paper_example()
MATRICES = [[0, 6], [4, 3]], [[0, 2], [-1, 6]]
ROSTER = pd.DataFrame({"name": ["A", "B"], "declared_vot": [5, 25], "true_vot": 25})
COPIERS = copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))
MAKERS = {
    "LaneChangeGame": lambda: GAME,
    "Outcome": GAME.play,
    "TUSolution": lambda: lg.solve_tu(*MATRICES),
    "NTUSolution": lambda: lg.solve_ntu(*MATRICES),
    "FeasibleSets": lambda: lg.feasible_sets(*MATRICES),
    "TimeDifference": lambda: lg.time_difference(55, 25, 31),
    "Result": lambda: lg.simulate(ROAD, record=["games", "speed_field"]),
    "GameCheating": lg.experiments.cheating_in_one_game,
    "RoadCheating": lambda: lg.experiments.cheating_on_the_road(25, ROAD, declared_vots=[12], seeds=2),
    "Tournament": lambda: lg.experiments.tournament(ROSTER, ROAD, seeds=2),
    "ShockWaves": lambda: lg.experiments.shock_waves(ROAD, seeds=2),
    "Reproduction": lambda: lg.experiments.reproduce(ROAD, quick=True, seeds=2),
    "DetectorFit": lambda: lg.experiments.fit_detector(lg.experiments.simulated_detector(readings=20)),
}


def assert_equal(one, other):
    assert type(one) is type(other)
    if isinstance(one, pd.DataFrame):
        pd.testing.assert_frame_equal(one, other, check_exact=True)
    elif dataclasses.is_dataclass(one):
        assert_equal(vars(one), vars(other))
    elif isinstance(one, Mapping):
        assert_equal(list(one.items()), list(other.items()))
    elif isinstance(one, list | tuple):
        for pair in zip(one, other, strict=True):
            assert_equal(*pair)
    else:
        np.testing.assert_equal(one, other)


@pytest.mark.parametrize("name", MAKERS)
def test_results_are_copied_whole(name):
    original = MAKERS[name]()
    assert type(original).__name__ == name
    for copier in COPIERS:
        assert_equal(copier(original), original)


@pytest.mark.parametrize("copier", COPIERS)
def test_errors_and_plot_functions_are_copied_whole(copier):
    with pytest.raises(lg.files.UnitsNeeded) as refusal:
        lg.files.read_detector(b"Flow,Speed\n900,100\n800,90")
    twin = copier(refusal.value)
    assert (type(twin), str(twin), vars(twin).keys()) == (
        refusal.type,
        str(refusal.value),
        vars(refusal.value).keys(),
    )
    assert copier(lg.plots.speed_choices)(GAME) == lg.plots.speed_choices(GAME)


@pytest.mark.parametrize("copier", COPIERS)
def test_widgets_refuse(copier):
    lessons, widgets = lg.lessons, lg.widgets
    for widget in (
        *(widgets.Plot(), widgets.Offers(), widgets.LiveRoad(ROAD), widgets.dashboard("tab=game")),
        *(lessons.exercise("1.1"), lessons.predict("2a"), lessons.upload("File"), lessons.explore(print)),
    ):
        with pytest.raises((TypeError, NotImplementedError, pickle.PicklingError)):
            copier(widget)
