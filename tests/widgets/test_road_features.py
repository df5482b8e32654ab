"""Features and detectors on the live road, from the kernel's side, and in links and files."""

import io
import re
from urllib.parse import parse_qs

import pandas as pd
import pytest
from pytest import approx

import lanegame as lg
from lanegame.dashboard import _saving
from lanegame.dashboard.app import App
from lanegame.dashboard.tabs._road_presets import PRESETS, ZIPPER
from lanegame.widgets.road._features import features_of
from tests.seeded import DATA
from tests.widgets.test_dashboard import run, settings, tell

WORKS = {"kind": "closure", "lane": 1, "from_km": 2.0, "to_km": 2.2, "warning_km": 0.3}
LIMIT = {"kind": "limit", "from_km": 1.0, "to_km": 1.5, "kmh": 54}
RAMP = {"kind": "ramp", "from_km": 0.4, "to_km": 0.55, "inflow": 500}
DETECTOR = {"kind": "detector", "from_km": 1.8, "to_km": 1.8}


def test_a_version_2_link_opens_whole_and_goes_through_a_file():
    link = (DATA / "version_2.link").read_text().strip()
    app, reopened = App(link), App()
    road = app.panel("road").road
    assert (app.error, parse_qs(app.query)) == ("", parse_qs(link.partition("?")[2]))
    assert features_of(road.scenario, road.detectors) == [WORKS, LIMIT, RAMP, DETECTOR]
    assert road.scenario.classes[-1] == lg.DriverClass("lorry", 0.15, 55, v_max_kmh=108)
    assert (road.scenario.lanes, road.scenario.traffic_speed) == (3, "road")
    assert (road.time_across, road.trajectories) == (True, True)
    tell(reopened, "open", [_saving.file("road", app.panels)], name="saved.toml")
    assert settings(reopened) == settings(app)
    assert reopened.panel("road").road.detectors == [1.8]


@pytest.mark.parametrize(
    ("setting", "version"),
    [("density=5", 1), ("lanes=1", 1), ("lanes=3", 2), ("lorry_share=0.1", 2), ("detectors=1", 2)],
)
def test_a_link_and_a_file_have_the_oldest_version_that_can_hold_them(setting, version):
    app = App(f"road.{setting}")
    assert app.query.startswith(f"v={version}&")
    assert _saving.file("road", app.panels).startswith(f"version = {version}\n".encode())


def test_a_link_loses_only_the_part_that_does_not_fit():
    app = App('road.closures=[{"lane":3,"from_km":1,"to_km":1.2}]&road.density=50&road.lanes=3')
    settings = app.panel("road").settings
    assert (settings["density"], settings["lanes"], settings["closures"]) == (50, 3, "")
    assert "road.closures" in app.error


def test_a_file_without_features_has_only_what_version_1_knows():
    app = App("tab=road&road.warmup=0")
    scenario, tables = lg.files.scenario.read_document(_saving.file("road", app.panels))
    assert (lg.files.scenario.version_for(scenario), set(tables["road"])) == (1, {"pace", "twin"})


def test_edits_reach_the_twin_the_link_and_the_python_without_a_restart():
    app = App("tab=road&road.length_km=3&road.density=20")
    road = app.panel("road").road
    for features in [WORKS], [WORKS | {"lane": 0}, LIMIT, DETECTOR]:
        tell(road, "features", features=features)
        tell(road, "steps", count=20)
    assert features_of(App(app.query).panel("road").road.scenario) == features[:2]
    names = run(app.panel("road").python())
    for name, live in zip(["road", "twin"], road._runs, strict=True):
        assert (live.time, features_of(live.scenario, live.detectors_km)) == (40, features)
        assert names[name].picture() == live.picture()
        assert names[name].result().detectors().passed.tolist() == live.latest_readings(40)["passed"].tolist()


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([WORKS, WORKS | {"lane": 0}, DETECTOR | {"from_km": 1}], "nobody could pass 2.00 km"),
        ([LIMIT | {"to_km": 3.5}], "at most the road's length"),
        ([LIMIT, DETECTOR | {"from_km": 9}], "from 0 to 3 km"),
        ([RAMP, RAMP], "ramps must be apart"),
    ],
)
def test_a_refused_road_changes_nothing(features, cause):
    app = App("tab=road&road.length_km=3&road.warmup=0")
    road = app.panel("road").road
    tell(road, "features", features=[WORKS, DETECTOR])
    before = app.query, road.python()
    tell(road, "features", features=features)
    assert cause in road.refusal
    assert (app.query, road.python(), road.error) == (*before, "")


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("lanes", 1, "lane of closure 1"),
        ("length_km", 1.5, "at most the road's length"),
        ("density", 133, "to fit beside the closures"),
        ("open", False, "A ring has no ramps"),
    ],
)
def test_a_control_that_would_not_fit_the_features_is_refused_beside_it(name, value, cause):
    app = App("tab=road&road.warmup=0")
    panel = app.panel("road")
    tell(panel.road, "features", features=[WORKS, RAMP])
    before = app.query, panel.road.scenario
    tell(form := panel._forms[0], "use", name=name, value=value)
    assert (form.error_at, cause in form.error) == (name, True)
    assert (app.query, panel.road.scenario) == before


def test_a_shorter_road_loses_only_the_detectors_past_its_end():
    panel = App("tab=road&road.warmup=0&road.detectors=1,4").panel("road")
    panel.change(length_km=3)
    assert (panel.settings["detectors"], panel.road.detectors) == ("1.0", [1])


@pytest.mark.parametrize("name", list(PRESETS)[:3])
def test_the_detectors_predict_how_fast_a_presets_queue_grows(name):
    scenario, _, _, detectors = PRESETS[name]
    road = lg.widgets.LiveRoad(scenario, detectors=detectors)
    field = road._runs[0].speeds().pivot(index="time_s", columns="position_m", values="speed_kmh")
    early, late = ((field.loc[t - 10 : t + 10, 900:].mean() < 50).idxmax() / 1000 for t in (-280, -10))
    tell(road, "front", road=0, ends=[[-10, late], [-280, early]])
    predicted = -float(re.search(r"= −([\d.]+) km/h", road.front)[1])
    assert predicted == approx((late - early) * 3600 / 270, abs=1.5)
    assert late < early - 0.15


def test_a_detector_that_the_line_crosses_counts_only_on_its_own_side():
    road = lg.widgets.LiveRoad(ZIPPER.scenario, detectors=[0.6, 1.9])
    tell(road, "front", road=0, ends=[[-300, 2.0], [0, 1.6]])
    flow, density = road._runs[0].flow_and_density(1.9, -225, 0)
    last = lg.simulate(ZIPPER.scenario.replace(warmup=375, steps=225), detectors=1.9).detectors(225).iloc[0]
    assert (flow, density) == approx((last.flow_veh_h_lane, last.density_veh_km_lane))
    assert f"({flow:,.0f} − " in road.front
    assert f"({density:.1f} − " in road.front


def test_the_detectors_download_is_read_back_as_real_data(monkeypatch):
    road, saved = lg.widgets.LiveRoad(ZIPPER.scenario, twin=True, detectors=[2.2]), {}
    monkeypatch.setattr(road, "download", saved.__setitem__)
    for what, of_twin in ("detectors", False), ("detectors", True), ("counts", False):
        tell(road, "export", what=what, of_twin=of_twin)
    own, twin, counts = (pd.read_csv(io.BytesIO(data)) for data in saved.values())
    assert counts[["passed", "twin_passed"]].iloc[-1].tolist() == [own.passed.sum(), twin.passed.sum()]
    assert own.passed.tolist() != twin.passed.tolist()
    read = lg.files.read_detector(saved["detectors.csv"])
    assert read.flow_veh_h_lane.tolist() == approx(own.flow_veh_h_lane.tolist())
