from playwright.sync_api import expect
from pytest import approx

import lanegame as lg
from tests.browser.harness import wait_until
from tests.browser.pages import control, open_app, plot, press, trace, wait_for_clock
from tests.browser.tabs import copied_python, csv_from, fits_the_screen, upload, wait_for_results


def test_readings_without_units_are_asked_about_overlaid_and_fitted(page, server, tmp_path, monkeypatch):
    truth = lg.Scenario(v_max_kmh=162, slowdown=0.4, braking_rule="nasch", seed=7)
    readings = lg.experiments.simulated_detector(truth, readings=120)
    in_miles = readings.assign(Speed=readings.speed_kmh / 1.609344)[["flow_veh_h_lane", "Speed"]]
    (tmp_path / "&amp;loop.csv").write_bytes(content := lg.files.to_csv(in_miles))
    card = page.locator(".lg-verdict-card")

    open_app(page, server, "tab=detector")
    expect(plot(page, "Flow against").locator(".trace .js-line")).to_have_count(1)
    upload(page, "empty.csv", b"Flow (veh/h),Speed (km/h)\n900,\n800,90")
    expect(card).to_contain_text("row 2")
    control(page, "skip_incomplete").get_by_role("checkbox").check()
    expect(card).to_contain_text("needs 10 readings")

    upload(page, "&amp;loop.csv", content)
    expect(card).to_contain_text("&amp;loop.csv does not state its units. Choose the unit of speed.")
    expect(control(page, "flow_unit")).to_have_count(0)
    control(page, "speed_unit").get_by_role("combobox").select_option("mph")
    expect(card).to_contain_text("Top speed 162 km/h", timeout=90_000)
    wait_for_results(page)
    expect(plot(page, "Speed against").locator(".point")).to_have_count(120)
    assert max(trace(page, "Speed against", "Readings")["y"]) == approx(readings.speed_kmh.max(), abs=0.01)
    assert fits_the_screen(page)

    table = csv_from(page, plot(page, "Flow against").get_by_role("button", name="CSV"))
    assert (table.series == "readings").sum() == 120
    monkeypatch.chdir(tmp_path)
    assert copied_python(page)["figures"][-1].data[0].y == approx(trace(page, "Where the fit", "Bias")["y"])

    press(page, "Set these to the best fit")
    fitted = trace(page, "Flow against", "Best fit")["y"]
    wait_until(lambda: trace(page, "Flow against", "Model")["y"] == fitted, "the model to follow")
    press(page, "Open the fit on the live road")
    wait_for_clock(page, 2)
    page.wait_for_url(lambda url: "road.v_max_kmh=162" in url)
