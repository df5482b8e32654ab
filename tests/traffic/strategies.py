import numpy as np
import pandas as pd
from hypothesis import strategies as st

import lanegame as lg

CELL_KM = 0.0075
JAM = 1 / CELL_KM
RECORD = ["speed_field", "trajectories", "games"]


def assert_same(one, other):
    for table in "summary", "vehicles", "trajectories", "games":
        pd.testing.assert_frame_equal(getattr(one, table)(), getattr(other, table)(), check_exact=True)
    np.testing.assert_array_equal(one.speed_field(), other.speed_field())
    assert repr(one) == repr(other)


@st.composite
def classes(draw):
    weights = draw(st.lists(st.integers(0, 4), min_size=1, max_size=4).filter(sum))
    vots = st.sampled_from([0, 10, 25, 12.3])
    return [
        lg.DriverClass(
            f"class {k}",
            weight / sum(weights),
            draw(vots),
            draw(st.none() | vots),
            draw(st.integers(0, 3)) > 0,
        )
        for k, weight in enumerate(weights)
    ]


@st.composite
def scenarios(draw):
    """Down to one cell, and from no vehicle to a full road."""
    cells, lanes = draw(st.integers(1, 70)), draw(st.sampled_from([2, 2, 2, 1]))
    slots = cells * lanes
    vehicles = draw(
        st.sampled_from([slots // 4, slots // 2, slots // 8, 0, 1, slots]) | st.integers(0, slots)
    )
    return lg.Scenario(
        density=JAM * vehicles / slots,
        length_km=cells * CELL_KM,
        steps=40,
        warmup=draw(st.sampled_from([0, 5])),
        seed=draw(st.integers(0, 2**32 - 1)),
        classes=draw(classes()),
        lanes=lanes,
        inflow=draw(st.sampled_from([None, None, None, 0, 1200, 3600])),
        v_max_kmh=draw(st.sampled_from([135, 27, 54, 216])),
        slowdown=draw(st.sampled_from([1 / 3, 0.1, 0, 1])),
        braking_rule=draw(st.sampled_from(["paper", "nasch"])),
        alongside_blocks=draw(st.booleans()),
        t_a=draw(st.sampled_from([1, 2.7])),
        acceleration=draw(st.sampled_from([7.5, 1.3])),
        braking=draw(st.sampled_from([7.5, 4])),
        rule=draw(st.sampled_from(lg.games.RULES)),
        split=draw(st.sampled_from([0.5, 0.3])),
    )
