"""What the lessons say will happen when a control is moved. nbval sees only where the controls start."""

from dataclasses import replace

import pandas as pd
from pytest import approx

import lanegame as lg

EXAMPLE = lg.LaneChangeGame.paper_example()
ROAD = lg.Scenario(density=80, length_km=4.5, warmup=300, steps=900)


def test_2_harder_braking_saves_less():
    assert replace(EXAMPLE.a, braking=6).time_difference().seconds < EXAMPLE.stakes[0]


def test_3_the_price_ignores_the_loser_until_it_wins():
    def price(vot_b):
        return replace(EXAMPLE, b=replace(EXAMPLE.b, vot=vot_b)).tu().side_payment

    assert price(50) == price(25) > 0 > price(100)


def test_3_a_cent_of_fright_is_half_a_cent_of_price_up_to_four():
    def price(fright_a, fright_b):
        return lg.solve_tu([[-fright_a, 6], [0, 0]], [[-fright_b, 0], [2, 0]]).side_payment

    assert [price(4, 5), price(4, 4), price(6, 4), price(7, 1)] == [2.5, 3, 4, 4]


def test_5_the_flow_peaks_at_a_tenth_full():
    diagram = lg.experiments.model_diagram(lg.Scenario(lanes=1, slowdown=0.33))
    peak = diagram.loc[diagram.flow_veh_h_lane.idxmax()]
    assert 11 <= peak.density_veh_km_lane <= 15
    assert peak.flow_veh_h_lane == approx(2000 * 2 / 3, rel=0.05)


def test_6_more_hurried_drivers_slow_both_classes():
    few, many = (lg.compare(ROAD.replace(classes=lg.driver_mix(high_share=share))) for share in (0.2, 0.8))
    assert (many.speed_kmh < few.speed_kmh).all()


def test_7_how_much_rests_on_each_reading():
    jam = ROAD.replace(density=120)
    ours, blocking, dear = map(lg.compare, (jam, jam.replace(alongside_blocks=True), jam.replace(t_a=3)))
    assert blocking.speed_kmh["high"] == approx(blocking.speed_kmh["low"], rel=0.03)
    assert blocking.games_per_h.max() < ours.games_per_h.min() / 100
    assert dear.speed_kmh.tolist() == approx(ours.speed_kmh.tolist())
    assert dear.measured_benefit_usd_h["high"] == approx(-6, abs=0.5)


def test_8_the_best_declaration_under_each_rule():
    def best(rule):
        return lg.experiments.cheating_in_one_game(25, ROAD.replace(rule=rule)).best.declared_vot

    assert 10 < best("split") < 15
    assert best("second_price") == best("expected_externality") == 25


def test_8_no_mixture_of_the_two_gains_is_honest_for_both_classes():
    def honest(vot, first, second):
        road = ROAD.replace(rule=lambda winner, loser: (first * winner + second * loser) / 100)
        near = [vot - 2, vot + 2]
        return not lg.experiments.cheating_in_one_game(vot, road, declared_vots=near).best.pays

    settings = [(first, second) for first in range(0, 101, 5) for second in range(0, 101, 5)]
    assert not [shares for shares in settings if honest(25, *shares) and honest(10, *shares)]


def test_8_against_the_rivals_a_little_over_17_beats_both_12_and_the_truth():
    def gain(mine):
        names = [*(f"Rival {k}" for k in range(1, 6)), "You"]
        roster = pd.DataFrame({"name": names, "declared_vot": [11, 13, 15, 17, 25, mine], "true_vot": 25})
        board = lg.experiments.tournament(roster, ROAD.replace(length_km=3, steps=600), seeds=4).leaderboard
        return board.set_index("name").gain_usd_h["You"]

    assert gain(18) > 0 > gain(12)
