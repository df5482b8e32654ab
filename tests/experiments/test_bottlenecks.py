"""What docs/bottlenecks.md says in words. Its tables are checked with the other pages' examples."""

import pytest
from pytest import approx

import lanegame as lg

SHORT = lg.Scenario(length_km=1.5, steps=60, warmup=30)


def interval(row, column):
    return row[column] - row[f"{column}_ci"], row[column] + row[f"{column}_ci"]


def test_trading_adds_no_capacity_and_only_the_local_price_lets_both_classes_gain():
    table = lg.experiments.bottleneck_pricing(density=[20, 60], seeds=48)
    assert (2 * table.flow_veh_h_lane).tolist() == approx([1220] * len(table), rel=0.005)
    assert interval(table, "flow_gain_pct")[1].max() < 1
    low, high = interval(table.set_index(["traffic_speed", "density", "class"]), "measured_benefit_usd_h")
    assert high["road", 20, "low"] < 0 < low["local"].min()
    assert low["road", 20, "high"] > high["local", 20, "high"]
    assert low["road", 60, "low"] > high["road", 20, "low"]
    assert (
        "a clear loss at 1 of 2 densities"
        in lg.plots.bottleneck_pricing(table, only="low").layout.meta["caption"]
    )


def test_an_early_merge_keeps_the_flow_and_lengthens_queue_and_waits():
    table = lg.experiments.early_merge(warning_km=[0, 0.3, 1], seeds=6)
    rows = table.set_index(["trading", "class", "warning_km"]).sort_index()
    assert table.flow_veh_h_lane.max() < 1.02 * table.flow_veh_h_lane.min()
    for trading in True, False:
        late, short, early = rows.loc[trading, "all"].itertuples()
        assert short.queue_km == approx(late.queue_km, rel=0.02)
        assert early.queue_km > 1.25 * late.queue_km
        assert late.longest_wait_s < short.longest_wait_s < early.longest_wait_s
        assert early.longest_wait_s == approx(3 * late.longest_wait_s, rel=0.15)
        assert early.speed_sd_kmh > 3 * late.speed_sd_kmh
    low, high = interval(rows.loc[True], "longest_wait_s")
    assert low["low", 0] > high["high", 0]
    assert low["low", 1] < high["high", 1]


def test_a_third_lane_adds_a_little_to_what_vips_save():
    table = lg.experiments.vip_lanes(density=[13.3, 33.3, 120], seeds=4)
    saved = table.pivot(index="density", columns="lanes", values="time_saved_pct")
    assert (saved[3] - saved[2]).between(1, 3).all()
    assert saved.max().tolist() == approx([100 / 3] * 3, abs=2.5)


def test_the_merge_table_holds_what_a_run_measures():
    road = SHORT.replace(density=30, closures=[lg.Closure(1, 0.3, 0.6, 0.15)])
    row = lg.experiments.early_merge(road, warning_km=0.15, density=30, seeds=1).iloc[1]
    result = lg.simulate(road, record=["trips", "queues"])
    assert (row["class"], row.trading, row.seeds) == ("low", True, 1)
    assert (row.speed_kmh, row.queue_km) == (
        result.summary().speed_kmh["low"],
        result.queues().queue_km.mean(),
    )
    assert row.worst_wait_s == result.trips().query("`class` == 'low'").longest_wait_s.max()


def test_a_road_with_features_is_taken_as_it_is():
    road = SHORT.replace(density=20, inflow=900, ramps=[lg.OnRamp(0.6)])
    row = lg.experiments.bottleneck_pricing(road, density=20, seeds=1).iloc[-1]
    own, twin = (lg.simulate(version).flow_veh_h_lane for version in (road, road.without_trading()))
    assert (row.flow_veh_h_lane, row.flow_gain_pct) == approx((own, 100 * (own / twin - 1)))


@pytest.mark.parametrize("name", ["bottleneck_pricing", "early_merge", "vip_lanes"])
def test_a_plot_names_the_table_that_it_needs(name):
    with pytest.raises(ValueError, match=f"experiments.{name}"):
        getattr(lg.plots, name)(lg.compare(SHORT))


def test_the_speed_field_marks_the_features():
    road = SHORT.replace(closures=[lg.Closure(0, 0.9, 1.2)], speed_limits=[lg.SpeedLimit(0.3, 0.6, 54)])
    look = lg.plots.speed_field(lg.simulate(road, record="speed_field")).layout
    assert [(shape.y0, shape.y1) for shape in look.shapes] == [(0.9, 1.2), (0.3, 0.6)]
    assert [label.text for label in look.annotations] == ["Lane 0 closed", "Limit 54 km/h"]
