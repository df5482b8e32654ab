import pytest

from lanegame.widgets import Offers


def calls(take, count, **options):
    """Whether each decision by the rule `take(offer, cost)` is called good."""
    offers, good = Offers(**options), []
    for _ in range(count):
        gain_a, cost = offers.game.gains
        offers._on_decide(take(gain_a / 2, cost))
        good.append(offers.card["lead"].startswith("A good call"))
        offers._on_next()
    return good


@pytest.mark.parametrize("seed", range(10))
def test_the_second_and_fourth_offers_expose_the_rule_of_covering_your_cost(seed):
    assert calls(lambda offer, cost: offer > cost, 4, seed=seed) == [True, False, True, False]


def test_only_the_right_rule_is_always_right():
    assert all(calls(lambda offer, cost: offer > cost / 2, 24))
    assert calls(lambda *_: True, 4) == [True, True, False, True]
    assert calls(lambda offer, cost: offer > cost, 24).count(False) == 12


def test_the_offers_do_not_depend_on_your_value_of_time():
    assert Offers(vot=0).game.a == Offers(vot=40).game.a
