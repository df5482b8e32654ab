"""Closures, speed limits, ramps, more lanes and lorries."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import lanegame as lg
from lanegame.traffic import frames
from lanegame.traffic.live import LiveRun
from lanegame.traffic.parameters import scenario_source
from tests.seeded import examples
from tests.traffic.strategies import accepts, features, in_closed_cells, scenarios

CALM = lg.Scenario(slowdown=0)
ROAD = lg.Scenario(20, 4.5, 200, 50)
WORKS = lg.Closure(0, 3, 3.3)
LORRIES = [lg.DriverClass("car", 0.8, 15), lg.DriverClass("lorry", 0.2, 15, v_max_kmh=81)]
engines = pytest.mark.parametrize("engine", ["plain", "compiled"])


def after(picture, scenario=CALM, steps=1, **options):
    return lg.Simulation.from_picture(picture, scenario, **options).step(steps).picture().split()


@engines
def test_a_vehicle_that_runs_out_of_lane_merges_and_a_closed_cell_never_plays(engine):
    assert after("..0##.....  ..........", engine=engine) == ["...##.....", "...1......"]
    blocking = CALM.replace(alongside_blocks=True)
    assert after("..###.....  ....10....", blocking, engine=engine) == ["..###1....", "......1..."]


@engines
def test_a_warning_keeps_vehicles_out_of_the_closing_lane(engine):
    late, early = (CALM.replace(closures=[lg.Closure(0, 0.06, 0.075, km)]) for km in (0, 0.06))
    assert after("........##  00........", late, engine=engine) == [".1......##", "..1......."]
    assert after("........##  00........", early, engine=engine) == ["........##", "0.1......."]


@engines
def test_a_vehicle_asks_for_the_side_with_more_room(engine):
    for seed in range(4):
        assert (
            after("...0......  30........  ..........", CALM.replace(seed=seed), engine=engine)[2][1] == "1"
        )


@engines
def test_askers_from_both_sides_take_turns_only_when_they_want_the_same_cells(engine):
    assert after("0#....  ......  0#....", engine=engine) == [".#....", ".1....", "0#...."]
    assert after("0#....  ......  .0#...", engine=engine) == [".#....", ".11...", "..#..."]
    run = lg.Simulation.from_picture("0#....  ......  0#....", CALM, engine=engine)
    assert run.brake(0, 1).brake(1, 1).step(2).picture().split() == ["0#....", ".1....", ".#...."]


@engines
def test_a_ramp_is_lane_minus_one_and_the_first_line_of_a_picture(engine):
    road = CALM.replace(inflow=0, ramps=[lg.OnRamp(0.015, 0.015, 0)])
    run = lg.Simulation.from_picture("##.0####  ........", road, engine=engine)
    assert run.snapshot().lane.tolist() == [-1]
    assert run.step().picture().split() == ["##..####", "....1..."]


def test_two_lanes_that_close_at_one_place_taper():
    assert after("....##..  ....##..  ........", steps=0) == ["...###..", "....##..", "........"]


def test_a_ramp_has_its_own_arrivals_queue_and_mix():
    ramp = lg.OnRamp(0.75, 0.3, 3600)
    road = lg.Scenario(0, 1.5, 1000, 0, classes=lg.driver_mix(high_share=0.5), inflow=300, ramps=[ramp])
    result = lg.simulate(road, record="trajectories")
    entries = result.trajectories().drop_duplicates("vehicle")
    by_ramp = entries[entries.lane == -1]
    assert set(by_ramp.position_m) == {750}
    assert len(by_ramp) + result.queue == approx(1000, abs=2)
    assert len(entries) - len(by_ramp) == approx(2 * 300 / 3.6, rel=0.2)
    assert (by_ramp["class"] == "high").sum() == approx(len(by_ramp) / 2, abs=0.5)


def test_free_lorries_and_free_cars_drive_at_their_top_speed_less_the_slow_downs():
    speeds = lg.simulate(lg.Scenario(0.5, lanes=3, classes=LORRIES)).summary().speed_kmh
    assert speeds.tolist() == approx([135 - 9, 81 - 9], rel=0.01)


def test_local_pricing_is_the_default_just_where_there_are_features():
    def traffic_speeds(scenario):
        games = lg.simulate(scenario.replace(warmup=600), record="games").games()
        return games.groupby("time_s").v_e_kmh.nunique().max(), games[games.position_m.between(2700, 2999)]

    works = ROAD.replace(closures=[WORKS])
    (local, in_queue), (single, by_road) = map(traffic_speeds, (works, works.replace(traffic_speed="road")))
    assert (local > 1, single, traffic_speeds(ROAD)[0]) == (True, 1, 1)
    assert in_queue.v_e_kmh.mean() < by_road.v_e_kmh.mean() / 2


@examples(100)
@given(scenarios(), st.data())
def test_features_change_on_a_running_road_with_nobody_lost_or_shut_in(scenario, data):
    changes = data.draw(features(scenario))
    assume(accepts(scenario, changes))
    run = lg.Simulation(scenario).step(20)
    before, queue = run.snapshot(), run.result().queue
    now = run.update(**changes).snapshot()
    assert len(now) + run.result().queue == len(before) + queue
    assert now["class"].equals(before["class"][now.index])
    assert scenario.inflow is not None or now.index.equals(before.index)
    for vehicles in now, run.step(3).snapshot():
        assert not in_closed_cells(vehicles, run.scenario).any()
        assert not vehicles.duplicated(["lane", "position_m"]).any()


def test_only_the_vehicles_under_new_roadworks_move_and_not_far():
    run = lg.Simulation(ROAD)
    before = run.snapshot()
    now = run.update(closures=[WORKS]).snapshot()
    caught = in_closed_cells(before, run.scenario)
    assert caught.any()
    pd.testing.assert_frame_equal(now[~caught], before[~caught])
    assert (now.position_m - before.position_m).abs().max() <= 30


def test_a_full_open_road_sends_those_under_new_roadworks_back_to_the_queue():
    run = lg.Simulation(lg.Scenario(0, 0.0075, warmup=1, inflow=3600))
    result = run.update(closures=[lg.Closure(0, 0, 0.0075)]).result()
    assert (len(result.vehicles()), result.queue) == (1, 1)


def test_frequent_new_bids_do_not_skew_who_enters():
    run = lg.Simulation(lg.Scenario(0, 0.75, warmup=0, inflow=600), record="trajectories")
    for second in range(300):
        run.update(classes=lg.driver_mix(high_vot=20 + second)).step()
    entries = run.result().trajectories().drop_duplicates("vehicle")
    assert (entries["class"] == "high").sum() == approx(0.2 * len(entries), abs=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"closures": [WORKS, lg.Closure(1, 3.2, 4)]}, "nobody could pass 3.20 km"),
        (lambda: {"lanes": 1, "closures": [WORKS]}, "nobody could pass 3.00 km"),
        (lambda: {"closures": [lg.Closure(0, 1, 2, 4.5), lg.Closure(1, 3, 4, 4.5)]}, "nobody could pass"),
        (lambda: {"closures": [WORKS], "density": 133}, "density must be at most 128.88 veh/km/lane"),
        (lambda: {"closures": [lg.Closure(2, 1, 2)]}, "lane of closure 1 must be a whole number from 0 to 1"),
        (lambda: {"closures": [lg.Closure(0, 4, 5)]}, "to_km of closure 1 must be at most the road's length"),
        (lambda: {"closures": [lg.Closure(0, 2, 1)]}, "to_km of a closure must be more than its from_km"),
        (lambda: {"closures": WORKS}, "closures must be a list of up to 100 Closure objects"),
        (lambda: {"speed_limits": [lg.SpeedLimit(1, 2, 50)]}, "kmh of a speed limit must be one of 27, 54"),
        (lambda: {"ramps": [lg.OnRamp(1)]}, "ramps need an open road"),
        (lambda: {"inflow": 0, "ramps": [lg.OnRamp(4.2)]}, "at_km + length_km of ramp 1 must be less than"),
        (lambda: {"inflow": 0, "ramps": [lg.OnRamp(1.2), lg.OnRamp(1.5)]}, "ramp 2 touches an earlier one"),
        (lambda: {"inflow": 0, "ramps": [lg.OnRamp(3, 0.2)], "closures": [WORKS]}, "could leave ramp 1"),
        (lambda: {"lanes": 5}, "lanes must be a whole number from 1 to 4"),
        (lambda: {"traffic_speed": "near"}, "traffic_speed must be one of 'road', 'local'"),
        (lambda: {"classes": [lg.DriverClass("a", 1, 1, v_max_kmh=80)]}, "v_max_kmh of class 'a' must be"),
    ],
)
def test_a_road_that_cannot_work_is_refused_by_name(make, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        ROAD.replace(**make())


def test_ramps_cannot_be_added_to_a_running_road():
    with pytest.raises(ValueError, match="the number of ramps cannot change"):
        lg.Simulation(ROAD.replace(inflow=600)).update(ramps=[lg.OnRamp(1)])


@examples(20)
@given(scenarios())
def test_a_scenario_as_source_gives_that_scenario(scenario):
    assert eval(scenario_source(scenario)) == scenario


def test_frames_carry_every_lane():
    road = ROAD.replace(lanes=4, inflow=900, closures=[WORKS], ramps=[lg.OnRamp(1.5, 0.3, 1800)])
    run, scene = LiveRun(road), frames.layout(road)
    run.stop(run.now().road.id[0])
    states = frames.vehicle_bytes(run.now(), np.zeros(2, np.uint8))[7::8]
    assert [(state >> 4 & 7) - 1 for state in states] == run.now().road.lane.tolist()
    assert set(run.snapshot().lane) == {-1, 0, 1, 2, 3}
    assert [state >= 128 for state in states[:2]] == [True, False]
    assert (scene["closed"], scene["ramps"]) == ([[[400, 440]], [], [], []], [[200, 240]])
