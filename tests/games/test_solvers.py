import json

import nashpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import lanegame as lg
from lanegame.games._zero_sum import _exact_simplex
from tests.seeded import DATA, examples

REFERENCE = json.loads((DATA / "reference_games.json").read_text())["games"]
METHODS = ["nash", "kalai_smorodinsky"]

# Small whole numbers make ties, repeated points and collinear sets common.
shapes = st.tuples(st.just(2), st.integers(1, 4), st.integers(1, 4))
games = arrays(float, shapes, elements=st.integers(-5, 5).map(float), fill=st.nothing())
points = st.tuples(st.integers(-6, 4), st.integers(-6, 4))


def reference(kind):
    cases = [game for game in REFERENCE if game["kind"] == kind]
    return pytest.mark.parametrize("game", cases, ids=[game["name"] for game in cases])


@reference("tu")
def test_reference_games_with_money(game):
    tu, answer = lg.solve_tu(game["A"], game["B"]), game["answer"]
    assert list(tu.cell) == answer["cell"]
    ours = tu.total, tu.threat_value, tu.threat_a, tu.threat_b, tu.threat_point, tu.payoffs, tu.side_payment
    keys = "total", "threat_value", "p", "q", "threat_point", "solution", "payment_A_to_B"
    for value, key in zip(ours, keys, strict=True):
        assert value == approx(answer[key]), key


@reference("ntu")
@pytest.mark.parametrize("method", METHODS)
def test_reference_bargains(game, method):
    a, b = np.transpose(game["points"])
    assert lg.solve_ntu([a], [b], game["disagreement"], method).payoffs == approx(game["answer"][method])


@examples(100)
@given(games)
def test_threats_agree_with_nashpy_and_with_the_exact_simplex(game):
    a, b = game
    tu = lg.solve_tu(a, b)
    p, q = nashpy.Game(a - b).linear_program()
    assert tu.threat_value == approx(p @ (a - b) @ q, abs=1e-7)
    for value, rows, columns in (tu.threat_value, tu.threat_a, tu.threat_b), _exact_simplex(a - b):
        assert (rows @ (a - b)).min() == approx(value, abs=1e-7)
        assert ((a - b) @ columns).max() == approx(value, abs=1e-7)


@examples(100)
@given(games, st.floats(0.001, 1000), points)
def test_tu_is_efficient_symmetric_and_follows_a_change_of_currency(game, scale, shift):
    a, b = game
    tu = lg.solve_tu(a, b)
    assert sum(tu.payoffs) == approx((a + b).max())
    assert tu.payoffs == approx((a[tu.cell] - tu.side_payment, b[tu.cell] + tu.side_payment))
    assert tu.payoffs[0] - tu.threat_point[0] == approx(tu.payoffs[1] - tu.threat_point[1], abs=1e-7)
    assert lg.solve_tu(b.T, a.T).payoffs == approx(tu.payoffs[::-1], abs=1e-7)
    moved = lg.solve_tu(scale * a + shift[0], scale * b + shift[1])
    assert moved.payoffs == approx(scale * np.array(tu.payoffs) + shift, abs=1e-6)


def test_small_mixed_threats_survive_beside_a_huge_payoff():
    a = np.array([[0.003, -0.001, 1e9], [-0.002, 0.001, 1e9], [-1e9, -1e9, 0]])
    tu = lg.solve_tu(a, np.zeros((3, 3)))
    assert tu.threat_a == approx((3 / 7, 4 / 7, 0), rel=1e-9)
    assert tu.threat_b == approx((2 / 7, 5 / 7, 0), rel=1e-9)
    assert tu.threat_value == approx(0.001 / 7, rel=1e-9)


def best_lottery(a, b, weights, at_least):
    """The most of a weighted sum of payoffs, over lotteries that give both at least so much."""
    payoffs = np.array([a.ravel(), b.ravel()])
    solved = linprog(-(weights @ payoffs), -payoffs, -np.array(at_least), np.ones((1, a.size)), [1])
    return -solved.fun if solved.success else None


@examples(150)
@given(games, points, st.sampled_from(METHODS))
def test_a_bargain_is_feasible_acceptable_efficient_and_what_its_method_says(game, quo, method):
    a, b = game
    ntu = lg.solve_ntu(a, b, quo, method)
    if best_lottery(a, b, np.ones(2), quo) is None:
        assert (ntu.lottery, ntu.payoffs) == ({}, quo)
        return
    assert sum(ntu.lottery.values()) == approx(1)
    assert ntu.payoffs == approx([sum(p * m[cell] for cell, p in ntu.lottery.items()) for m in game])
    gains = np.subtract(ntu.payoffs, quo)
    assert gains.min() >= 0
    assert best_lottery(a, b, np.ones(2), np.subtract(ntu.payoffs, 1e-9)) == approx(
        sum(ntu.payoffs), abs=1e-6
    )
    if method == "nash":  # no lottery lies beyond the tangent to the product's contour
        assert best_lottery(a, b, gains[::-1], quo) == approx(gains[::-1] @ ntu.payoffs, abs=1e-6)
    else:
        best = [best_lottery(a, b, weights, quo) - q for weights, q in zip(np.eye(2), quo, strict=True)]
        assert gains[0] * best[1] == approx(gains[1] * best[0], abs=1e-6)


@examples(100)
@given(games, points, st.sampled_from(METHODS), st.sampled_from([2**-12, 3, 2**30]))
def test_a_bargain_ignores_the_players_order_and_units(game, quo, method, scale):
    a, b = game
    x, y = lg.solve_ntu(a, b, quo, method).payoffs
    assert lg.solve_ntu(b.T, a.T, quo[::-1], method).payoffs == approx((y, x))
    assert lg.solve_ntu(scale * a + 7, b, (scale * quo[0] + 7, quo[1]), method).payoffs == approx(
        (scale * x + 7, y)
    )


@pytest.mark.parametrize(
    ("a", "b", "corners", "payoffs"),
    [
        ([2, 2], [3, 3], {(2, 3)}, (2, 3)),
        ([0, 1, 2], [0, 1, 2], {(0, 0), (2, 2)}, (2, 2)),
        ([0, 1, 2], [2, 1, 0], {(0, 2), (2, 0)}, (1, 1)),
        ([0, 0], [0, 5], {(0, 0), (0, 5)}, (0, 5)),
        ([-1e9, 0.003, 0, 0], [-1e9, 0, 0.001, 0], {(-1e9, -1e9), (0.003, 0), (0, 0.001)}, (0.0015, 0.0005)),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_degenerate_sets(a, b, corners, payoffs, method):
    assert set(lg.feasible_sets([a], [b]).ntu_corners) == corners
    assert lg.solve_ntu([a], [b], method=method).payoffs == payoffs


def test_the_feasible_polygon_is_scipys_hull():
    for a, b in np.random.default_rng(1).normal(size=(20, 2, 4, 5)):
        cells = np.column_stack([a.ravel(), b.ravel()])
        sets = lg.feasible_sets(a, b)
        assert set(sets.ntu_corners) == set(map(tuple, cells[ConvexHull(cells).vertices]))
        assert sets.tu_totals == ((a + b).min(), (a + b).max())


@pytest.mark.parametrize("solve", [lg.solve_tu, lg.solve_ntu, lg.feasible_sets])
@pytest.mark.parametrize(
    "bad", [[], [[]], [1, 2], [[1], [2, 3]], [[np.nan]], [[np.inf]], [["x"]], None, [[1, 2]]]
)
def test_bad_matrices_are_refused(solve, bad):
    with pytest.raises(ValueError, match="B must"):
        solve([[1]], bad)
