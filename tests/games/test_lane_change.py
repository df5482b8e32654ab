import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lanegame as lg
from tests.seeded import examples

EXAMPLE = lg.LaneChangeGame.paper_example()
vots = st.sampled_from([0, 5, 10, 25, 60]) | st.floats(0.1, 100)
speeds = st.sampled_from([0, 27, 54]) | st.integers(0, 135)


@st.composite
def vehicles(draw):
    v2, v1 = sorted([draw(speeds), draw(speeds)])
    return lg.Vehicle(draw(vots), v1, v2, draw(st.sampled_from([5, 31, 100])))


games = st.builds(lg.LaneChangeGame, vehicles(), vehicles())


def declaring(game, a=None, b=None):
    return replace(game, a=replace(game.a, declared_vot=a), b=replace(game.b, declared_vot=b))


def benefit_of_a(game, **rule):
    return np.mean([game.play(heads=heads, **rule).benefits[0] for heads in (True, False)])


def test_the_papers_example():
    tu, ntu = EXAMPLE.tu(), EXAMPLE.ntu()
    assert EXAMPLE.gains == approx((0.00627240, 0.00233343), abs=1e-8)
    assert (tu.cell, tu.threat_point) == ((0, 1), (-1e9, -1e9))
    assert (tu.side_payment, *tu.payoffs) == approx([0.00313620] * 3, abs=1e-8)
    assert ntu.lottery == {(0, 1): 0.5, (1, 0): 0.5}
    assert ntu.payoffs == approx((0.00313620, 0.00116671), abs=1e-8)


@examples(200)
@given(games)
def test_the_closed_form_equals_the_general_solvers(game):
    tu, outcome = game.tu(), game.play()
    assert outcome.incomes == approx((-tu.side_payment, tu.side_payment), rel=1e-9)
    assert outcome.by_coin or outcome.a_changes == (tu.cell == (0, 1))
    if min(game.gains) > 0:
        assert game.ntu().lottery == game.ntu("kalai_smorodinsky").lottery == {(0, 1): 0.5, (1, 0): 0.5}


@examples(100)
@given(games)
def test_under_the_half_split_the_whole_surplus_goes_to_the_loser(game):
    outcome = game.play()
    winner, loser = outcome.benefits if outcome.a_changes else outcome.benefits[::-1]
    assert winner == approx(0, abs=1e-15)
    assert loser == approx(abs(game.gains[0] - game.gains[1]) / 2, abs=1e-12)


def test_under_the_half_split_declaring_less_pays_while_it_still_wins():
    assert (
        benefit_of_a(declaring(EXAMPLE, a=4)) > benefit_of_a(declaring(EXAMPLE, a=7)) > benefit_of_a(EXAMPLE)
    )
    assert not declaring(EXAMPLE, a=3).play().a_changes


@pytest.mark.parametrize("heads", [True, False])
def test_a_coin_decides_a_tie_and_the_winner_still_pays(heads):
    outcome = replace(EXAMPLE, b=EXAMPLE.a).play(heads=heads)
    assert (outcome.by_coin, outcome.a_changes) == (True, heads)
    assert outcome.incomes[0] == approx(-0.0031362 if heads else 0.0031362, abs=1e-8)
    assert EXAMPLE.play(trade=False, heads=heads) == lg.games.Outcome(heads, True, (0, 0), (0, 0), (0, 0))


@examples(100)
@given(games, st.floats(0, 1))
def test_every_rule_has_the_same_winner_and_only_second_price_takes_money_away(game, split):
    outcomes = {rule: game.play(rule=rule, split=split) for rule in lg.games.RULES}
    assert len({outcome.a_changes for outcome in outcomes.values()}) == 1
    assert outcomes["split"].operator_take == outcomes["expected_externality"].operator_take == 0
    assert max(outcomes["split"].incomes) == approx(split * max(game.gains))
    assert outcomes["second_price"].operator_take == approx(min(game.gains))


@examples(300)
@given(games, vots, vots)
def test_under_second_price_honesty_is_dominant(game, lie, other):
    honest, lying = declaring(game, b=other), declaring(game, a=lie, b=other)
    assert benefit_of_a(honest, rule="second_price") >= benefit_of_a(lying, rule="second_price") - 1e-14


@examples(60)
@given(games, st.dictionaries(vots, st.integers(1, 5), min_size=1, max_size=4), vots)
def test_under_expected_externality_honesty_is_best_on_average(game, traders, lie):
    def expected(declared):
        return sum(
            weight
            * benefit_of_a(declaring(game, declared, vot), rule="expected_externality", traders=traders)
            for vot, weight in traders.items()
        )

    assert expected(None) >= expected(lie) - 1e-13


def test_but_it_is_not_dominant():
    def pays(lie, other):
        game = declaring(replace(EXAMPLE, b=EXAMPLE.a), b=other)
        rule = {"rule": "expected_externality"}
        return benefit_of_a(declaring(game, lie, other), **rule) > benefit_of_a(game, **rule) + 1e-9

    assert any(itertools.starmap(pays, itertools.product([5, 15, 30], [3, 10, 25])))


def test_a_rule_of_ones_own():
    assert EXAMPLE.play(rule=lambda winner, loser: winner / 2) == EXAMPLE.play()
    assert EXAMPLE.play(rule=lambda winner, loser: (loser, 0)) == EXAMPLE.play(rule="second_price")
    with pytest.raises(ValueError, match=r"what the rule returns must be dollars.*not None"):
        EXAMPLE.play(rule=lambda winner, loser: None)
    with pytest.raises(ValueError, match="rule must be one of 'split'"):
        EXAMPLE.play(rule="vickrey")


def test_a_win_that_loses_ground_is_worth_nothing():
    game = replace(EXAMPLE, b=lg.Vehicle(25, 100, 99, 38, a1=-8, a2=-1))
    assert game.time_differences[1].seconds < 0
    assert game.gains[1] == 0
