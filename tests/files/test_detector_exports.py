"""Detector tables laid out as agencies and simulators write them. The numbers are made up."""

import re

import numpy as np
import pytest

from lanegame.files import read_detector

METRIC = {"flow_unit": "veh/h", "speed_unit": "km/h"}
# Each table says that a lane carries 1,200 veh/h at 80 km/h, and then 600 at 100.
EXPECTED = [[15, 80, 1200], [6, 100, 600]]
PEMS = "Flow (Veh/{0}),Speed (km/h),# Lane Points\n{1},80,{3}\n{2},100,{3}"
TABLES = {
    "PeMS, five minutes": (PEMS.format("5 Minutes", 300, 150, 3), {}),
    "PeMS, hourly": (PEMS.format("Hour", 3600, 1800, 36), {}),
    "PeMS, one lane of three": (
        "Lane 2 Flow (Veh/5 Minutes),Lane 2 Speed (km/h)\n100,80\n50,100",
        {"lanes": 3},
    ),
    "A total beside its lanes": (
        "Lane 1 Flow,Lane 1 Speed,Lane 2 Flow,Lane 2 Speed,Flow,Speed\n1,1,2,2,2400,80\n3,3,4,4,1200,100",
        METRIC | {"lanes": 2},
    ),
    "Lanes alone, one of them idle": (
        "Flow_Lane_1,Flow_Lane_2,Flow_Lane_3,Speed_Lane_1,Speed_Lane_2,Speed_Lane_3\n"
        "1200,1200,,60,120,\n1200,0,,100,,",
        METRIC,
    ),
    "Lanes with a total flow but no total speed": (
        "Total volume,L1 volume,L1 speed,L2 volume,L2 speed\n2400,1200,60,1200,120\n1200,1200,100,0,-1",
        METRIC,
    ),
    "Lanes with one speed": ("Flow lane 1,Flow lane 2,Speed\n1000,1400,80\n500,700,100", METRIC),
    "Named lanes": (
        "Flow (left lane),Speed (left lane),Flow (right lane),Speed (right lane)\n"
        "1200,60,1200,120\n0,,1200,100",
        METRIC,
    ),
    "Two lanes in one column": (
        "Flow lane 1+2,Speed,Wind speed\n2400,80,3\n1200,100,4",
        METRIC | {"lanes": 2},
    ),
    "An empty column, and exponents": ("q;v;k\n1.200E+03;80;\n600;100;", METRIC),
    "Numbered lanes": ("q1;v1;q2;v2\n1200;60;1200;120\n600;100;600;100", METRIC),
    "Densities by lane": (
        "Spur 1 Dichte (Fz/km);Spur 1 v (km/h);Spur 2 Dichte (Fz/km);Spur 2 v (km/h)\n"
        "20;60;10;120\n6;100;6;100",
        {},
    ),
    "Lanes in a row above": (
        ",Lane 1,,Lane 2,\nTime,Flow,Speed,Flow,Speed\n,veh/h,km/h,veh/h,km/h\n"
        "9:00,1200,60,1200,120\n9:05,600,100,600,100",
        {},
    ),
    "A row for each lane": ("lane,volume,speed\n1,1200,80\n2,600,100", METRIC | {"lanes": 2}),
    "Stations of different widths": ("station,lanes,flow,speed\na,2,2400,80\nb,3,1800,100", METRIC),
    "Lanes in the title": ("Site,4001\nNumber of lanes,2\n\nFlow,Speed\n2400,80\n1200,100", METRIC),
    "Lanes in a heading": ('"Flow (veh/h, 2 lanes)",Speed (km/h)\n2400,80\n1200,100', {}),
    "Classes beside their total": (
        "zeit;q_pkw;v_pkw;q_lkw;v_lkw;q_kfz;v_kfz\n6;1;2;3;4;1200;80\n7;5;6;7;8;600;100",
        METRIC,
    ),
    "Other speeds": (
        "Max speed,Avg speed,85th percentile speed,Truck count,Volume\n130,80,99,1,1200\n140,100,120,2,600",
        METRIC,
    ),
    "WebTRIS": (
        "MIDAS ID, Legacy MIDAS ID, Site Name\nAB12,3001,M0 between J1 and J2\n\n"
        "Local Date, Local Time, Total Carriageway Flow, Total Flow vehicles less than 5.2m, "
        "Total Flow vehicles above 11.6m, Speed Value, Quality Index\n"
        "2026-03-02,07:14:00,900,800,100,80,15\n2026-03-02,07:29:00,450,400,50,100,15",
        {"flow_unit": "veh/15 min", "speed_unit": "km/h", "lanes": 3},
    ),
    "SUMO lanes": (
        "interval_begin;lane_density;lane_id;lane_speed;lane_speedRelative\n0;15;e_0;80;0.8\n0;6;e_1;100;1",
        {"speed_unit": "km/h", "density_unit": "veh/km", "lanes": 2},
    ),
    "French": (
        "Heure;Débit (véh/h);Taux d'occupation;Vitesse moyenne (km/h)\n7:00;1 200;8;80\n7:06;600;4;100",
        {},
    ),
    "Spanish": (
        "fecha;Intensidad (veh/h/carril);Velocidad (km/h)\n2/3/26;1200;80\n3/3/26;600;100",
        {"lanes": 2},
    ),
    "Dutch": ("Intensiteit (vtg/uur);Snelheid (km/u)\n1200;80\n600;100", {}),
    "Chinese": ("时间,流量（辆/小时）,平均速度（公里/小时）,车道数\n7:00,2400,80,2\n7:05,1200,100,2", {}),  # noqa: RUF001
    "Spaces, with a comment": ("# Site 4, northbound\n# flow speed\n1.2e3 80\n6e2 100", METRIC),
    "Spaces, with units": ("Flow (veh/h) Speed (km/h)\n1200 80\n600 100", {}),
    "Spaces, with stamps": ("time flow speed\n2026-03-02 07:00 1200 80\n2026-03-02 07:05 600 100", METRIC),
    "Spaces, with dates and times": (
        "date time q v\n2026-03-02 07:00 1200 80\n2026-03-02 07:05 600 100",
        METRIC,
    ),
    "Spaces, with decimal commas": ("q v\n1200 80,0\n600 100,0", METRIC),
    "Spaces, with a station": ("id flow speed\nA1 1200 80\nA1 600 100", METRIC),
    "Spaces, aligned": ("Total flow   Mean speed\n      1200           80\n       600          100", METRIC),
    "Spaces, no header": ("1200 15 80\n600 6 100", METRIC | {"columns": {"flow": "A", "speed": "C"}}),
    "Spaces, no header, with a station": (
        "A1 1200 80\nA1 600 100",
        METRIC | {"columns": {"flow": "B", "speed": "C"}},
    ),
    "Chosen by heading": (
        "Tie 1\nmäärä;nopeus\n1200;80\n600;100",
        METRIC | {"columns": {"flow": "Määrä", "speed": "nopeus"}},
    ),
    "A chosen lane brings its speed": (
        "Lane 1 Flow,Lane 1 Speed,Flow,Speed\n1200,80,1,1\n600,100,2,2",
        METRIC | {"columns": {"flow": "A"}},
    ),
    "Two chosen columns are all": (
        "x,y,Density\n1200,80,1\n600,100,2",
        METRIC | {"columns": {"flow": "x", "speed": "y"}},
    ),
    "Chosen classes are added": (
        "Cars,Lorries,Speed\n2000,400,80\n1000,200,100",
        METRIC | {"lanes": 2, "columns": {"flow": ["A", "B"]}},
    ),
}


@pytest.mark.parametrize("layout", TABLES)
def test_tables(layout):
    text, options = TABLES[layout]
    np.testing.assert_allclose(read_detector(text.encode(), **options), EXPECTED)


@pytest.mark.parametrize(
    ("layout", "changes", "note"),
    [
        ("PeMS, hourly", {}, "column C ('# Lane Points') says 3"),
        ("PeMS, hourly", {"lanes": 2}, "divided by 2, as asked, although"),
        ("PeMS, one lane of three", {}, "not divided by 3"),
        ("Numbered lanes", {}, "averaged over those 2 lanes"),
        ("Classes beside their total", {}, "taken from column F ('q_kfz'), not column B"),
    ],
)
def test_guesses_are_noted(layout, changes, note):
    text, options = TABLES[layout]
    assert note in " ".join(read_detector(text.encode(), **options | changes).attrs["notes"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5,6", "the flow, and which the speed: column A ('1', …), column B ('2', …) or column C"),
        ("Car flow,Truck flow,Speed\n1,2,3", "the flow: column A ('Car flow') or column B ('Truck flow')?"),
        ("Flow,Lane 1 speed,Lane 2 speed\n1,2,3", "Which column holds the speed"),
        ("q v k\n900 90 10\n900 10\n900 90 10", "row 3, column C ('k'): the cell is empty"),
    ],
)
def test_what_cannot_be_told_is_asked(text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read_detector(text.encode(), density_unit="veh/km", **METRIC)
