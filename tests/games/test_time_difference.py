import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lanegame as lg
from tests.seeded import examples

speeds, rates = st.floats(0, 200), st.floats(0.1, 10)


def test_the_papers_two_vehicles():
    assert lg.time_difference(55, 25, 31, a1=-4, a2=1).seconds == pytest.approx(2.258065, abs=1e-6)
    assert lg.time_difference(52, 45, 38, a1=-3, a2=-1).seconds == pytest.approx(0.336014, abs=1e-6)


def test_the_parts_of_a_case_worked_by_hand():
    d = lg.time_difference(72, 18, 36, t_a=2, acceleration=1, braking=5)  # 20, 5 and 10 m/s
    assert (d.s_a, d.s_b1, d.s_b2, d.seconds) == pytest.approx((15, 10, 12.5, 3.75))
    assert (d.a1, d.a2) == (-5, 1)
    assert d.settled == pytest.approx((4, 7))


@examples(200)
@given(speeds, speeds, st.floats(1, 200), rates, rates, st.floats(0.1, 10))
def test_it_is_the_area_between_the_trajectories_and_never_negative(one, other, v_e, up, down, t_a):
    d = lg.time_difference(max(one, other), min(one, other), v_e, t_a=t_a, acceleration=up, braking=down)
    times, faster, slower = d.trajectories()
    assert np.trapezoid(faster - slower, times) / 3.6 == pytest.approx(d.metres, abs=1e-7)
    assert (faster[-1], slower[-1]) == pytest.approx((v_e, v_e))
    assert d.seconds >= 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a1": 4}, "a1 must be negative, to take the vehicle from 55 to 31 km/h, not 4"),
        ({"a2": -1}, "a2 must be positive"),
        ({"a2": 0}, "a2 must be at least"),
        ({"v2": 60}, "v2 must be a number from 0 to 55"),
        ({"v_e": 0}, "v_e must be"),
        ({"v1": float("nan")}, "v1 must be"),
        ({"t_a": "3"}, "t_a must be"),
    ],
)
def test_bad_values_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        lg.time_difference(**{"v1": 55, "v2": 25, "v_e": 31} | change)
