import pandas as pd
import pytest

from lanegame.experiments.paper.verdicts import DIFFERS, HOLDS, NOISY, PARTLY, estimates, finding, overall


def above_zero(agree=0, disagree=0, unclear=0, **options):
    values = [1.0] * agree + [-1.0] * disagree + [0.3] * unclear
    rows = pd.DataFrame({"density": range(len(values)), "value": values, "value_ci": 0.5})
    return finding("Gain", rows, "$/h", 0, why="Because.", **options)


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ((9, 1, 10), HOLDS),
        ((8, 1, 0), PARTLY),
        ((5, 5, 0), PARTLY),
        ((4, 5, 0), DIFFERS),
        ((5, 0, 6), NOISY),
        ((0, 5, 6), NOISY),
        ((0, 0, 0), NOISY),
    ],
)
def test_the_rule_for_a_part(counts, verdict):
    part = above_zero(*counts)
    assert (part.verdict, part.agree, part.disagree, part.unclear) == (verdict, *counts)
    assert ("Because." in part.explanation) == (verdict in (PARTLY, DIFFERS))


def test_a_claim_of_no_exception_never_holds_beside_one():
    assert [above_zero(20, n, always=True).verdict for n in (0, 1, 3)] == [HOLDS, NOISY, DIFFERS]
    assert above_zero(20, 3, always=True).ours == "−1.00 ± 0.50 $/h"


def test_the_worst_class_speaks_for_a_cell():
    rows = pd.DataFrame({"density": [5, 5, 9, 9], "class": ["high", "low"] * 2, "value": [0, 0, 0, 1.0]})
    part = finding("Benefit", rows.assign(value_ci=0.1), "%", -0.2, 0.2, every="class")
    assert (part.agree, part.disagree) == (1, 1)
    assert "1.00 ± 0.10% (low VOT, 9 veh/km)" in part.explanation


def test_one_seed_decides_nothing():
    samples = pd.Series([100.0], pd.Index([0], name="replicate"))
    assert finding("Gain", estimates(samples), "$/h", 0).verdict == NOISY


def test_the_rule_for_a_claim():
    holds, differs, noisy, partly = above_zero(1), above_zero(0, 1), above_zero(0, 0, 1), above_zero(1, 1)
    cases = [(holds, holds), (holds, noisy), (holds, differs), (noisy, differs), (partly, differs)]
    assert [overall(parts)[0] for parts in cases] == [HOLDS, NOISY, PARTLY, DIFFERS, PARTLY]
