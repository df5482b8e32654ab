import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lanegame.files import read_roster, to_csv


def lines(table):
    return to_csv(table).decode("utf-8-sig").splitlines()


def test_excel_gets_a_byte_order_mark_and_plain_numbers():
    table = pd.DataFrame({"name": ["Élève"], "gain": [-1.5], "error": [float("nan")]})
    assert to_csv(table) == "\ufeffname,gain,error\r\nÉlève,-1.5,\r\n".encode()


@pytest.mark.parametrize("dtype", ["str", "object", "category"])
def test_formulas_stay_text(dtype):
    table = pd.DataFrame({"=A1": ["=1+1", "+1", "-a", "@a", " =1", "a;=1", "a-b"]}, dtype=dtype)
    before = table.copy()
    assert lines(table) == ["'=A1", "'=1+1", "'+1", "'-a", "'@a", "' =1", "a;'=1", "a-b"]
    pd.testing.assert_frame_equal(table, before)


def test_only_a_named_index_is_written():
    table = pd.DataFrame({"gain": [-1]}, index=["=a"])
    assert lines(table) == ["gain", "-1"]
    assert lines(table.rename_axis("class")) == ["class,gain", "'=a,-1"]


NAMES = st.text("aé1=+-@'\",;|<> ", min_size=1, max_size=12).map(lambda name: " ".join(name.split()))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(NAMES.filter(bool), min_size=1, max_size=4, unique=True))
@example(["<b>x</b>", "=1+1", "'=1+1", '"a" , b'])
@example(["a;1;a"])
def test_a_leaderboard_reads_back_as_its_roster(names):
    roster = pd.DataFrame({"name": names, "declared_vot": 1.234, "true_vot": 10.0})
    pd.testing.assert_frame_equal(read_roster(to_csv(roster.assign(benefit_usd_h=-0.5))), roster)
