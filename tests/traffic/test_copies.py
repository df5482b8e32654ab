"""A copy of a run goes on as the original does, and neither disturbs the other."""

import copy
import pickle

import pandas as pd
import pytest

import lanegame as lg
from lanegame.traffic.live import LiveRun
from tests.traffic.strategies import RECORD, assert_same


def through_read_only_buffers(thing):
    """As Dask and joblib send arrays."""
    buffers = []
    data = pickle.dumps(thing, 5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[bytes(buffer) for buffer in buffers])


copiers = pytest.mark.parametrize(
    "copied",
    [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing)), through_read_only_buffers],
    ids=["copy", "deepcopy", "pickle", "buffers"],
)
ROADS = [lg.Scenario(60, 0.6, 30, 5), lg.Scenario(20, 0.6, 30, 5, inflow=2500)]


@copiers
def test_a_copy_has_the_right_speed_and_a_cell_for_each_car(copied):
    run = copied(lg.Simulation(lg.Scenario(60, 1.5)).step(30)).step(50)
    assert run.result().speed_kmh == lg.simulate(lg.Scenario(60, 1.5, steps=80)).speed_kmh
    assert (run.time, len(run.snapshot().drop_duplicates(["lane", "position_m"]))) == (80, 180)


@copiers
@pytest.mark.parametrize("engine", ["compiled", "plain"])
@pytest.mark.parametrize("scenario", ROADS)
def test_a_recording_run_and_its_result(copied, engine, scenario):
    expected = lg.simulate(scenario, record=RECORD)
    original = lg.Simulation(scenario, engine=engine, record=RECORD).step(10)
    for run in copied(original), original:
        assert run.time == 10
        assert_same(copied(run.step(20).result()), expected)


@copiers
def test_a_live_run(copied):
    original = LiveRun(ROADS[0])
    original.stop(3)
    twin = copied(original)
    for run in twin, original:
        run.become(ROADS[0].replace(density=70))
        for _ in range(10):
            run.tick()
    assert (twin.time, twin.source("road")) == (10, original.source("road"))
    for table in "trajectories", "games", "speeds":
        pd.testing.assert_frame_equal(getattr(twin, table)(), getattr(original, table)(), check_exact=True)


def test_a_rule_that_cannot_be_pickled_is_refused_but_can_be_copied():
    run = lg.Simulation(ROADS[0].replace(rule=lambda winner, loser: loser))
    with pytest.raises((pickle.PicklingError, AttributeError), match="lambda"):
        pickle.dumps(run)
    assert copy.copy(run).step(5).result().summary().equals(run.step(5).result().summary())
