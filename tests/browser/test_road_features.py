"""Roadworks, limits, ramps and detectors: put on the road by mouse, touch and keyboard, and read off it."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import lanegame as lg
from lanegame.dashboard.tabs._road_presets import PRESETS, ZIPPER
from tests.browser import harness
from tests.browser.pages import (
    clock,
    colours,
    control,
    downloaded,
    from_menu,
    open_app,
    press,
    show_tab,
    wait_for_clock,
)
from tests.browser.tabs import copied_python, fits_the_screen
from tests.browser.test_road import GOLD, pause

CONE, SIGN, DETECTOR, GRASS, LORRY, FRONT = "#ff8a2b", "#d92b1f", "#0b7285", "#3d5a45", "#119c78", "#19e68c"
ROAD = "tab=road&road.length_km=3&road.density=20"
MARGINS_EM = 4, 0.5, 5.2, 3.1  # around the diagram, from the left and clockwise


def point(element, across=0.5, down=0.5):
    box = element.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def on_road(page, km, down=0.75):
    """On the strip that shows the whole 3 km. Lane 0 is the lowest."""
    return point(page.locator(".lg-lanes:visible").first, km / 3, down)


def on_diagram(page, across, down):
    box = page.locator(".lg-heatmap:visible").first.bounding_box()
    left, top, right, bottom = (0.88 * 14 * margin for margin in MARGINS_EM)
    width, height = box["width"] - left - right, box["height"] - top - bottom
    return box["x"] + left + across * width, box["y"] + top + down * height


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def swipe(page, start, end):
    tools = page.context.new_cdp_session(page)
    path = [[a + (b - a) * k / 6 for a, b in zip(start, end, strict=True)] for k in range(7)]
    for kind, places in [("Start", path[:1]), *(("Move", [place]) for place in path[1:]), ("End", [])]:
        page.wait_for_timeout(
            0 if places else 200
        )  # a finger that rests does not fling, and lose the next tap
        touches = [{"x": x, "y": y} for x, y in places]
        tools.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})


def tool(page, label):
    return page.get_by_role("button", name=label, exact=True)


def handles(page):
    return page.locator(".lg-column:visible").first.locator(".lg-handle:visible")


def expect_features(page, *patterns):
    expect(handles(page)).to_have_count(len(patterns))
    for k, pattern in enumerate(patterns):
        expect(handles(page).nth(k)).to_have_attribute("aria-label", re.compile(pattern))


def wait_for_colour(page, colour, picture=".lg-stretch", shown=True):
    """On the road and on its twin."""
    for canvas in page.locator(f"{picture}:visible").all():
        harness.wait_until(lambda c=canvas: (colour in colours(c)) == shown, f"{colour} in {picture}", 30)


def brightness(page, across, down):
    return page.evaluate(
        """([x, y]) => {
            const canvas = [...document.querySelectorAll(".lg-heatmap")].find((each) => each.offsetParent);
            const { left, top } = canvas.getBoundingClientRect();
            const copy = new OffscreenCanvas(8, 8).getContext("2d");
            copy.drawImage(canvas, left - x + 4, top - y + 4);
            return copy.getImageData(0, 0, 8, 8).data.reduce((sum, v, k) => sum + (k % 4 == 1) * v, 0) / 64;
        }""",
        on_diagram(page, across, down),
    )


def test_the_mouse_places_moves_stretches_and_removes_roadworks(page, server):
    open_app(page, server, ROAD)
    drag(page, point(tool(page, "Roadworks")), point(page.locator(".lg-stretch").first, 0.55, 0.35))
    expect_features(page, "Roadworks in lane 1, km 0.09 to 0.24")
    wait_for_colour(page, CONE)
    drag(page, on_road(page, 0.15, 0.25), on_road(page, 2.06))
    expect_features(page, "Roadworks in lane 0, km 2.00 to 2.15")
    grip = point(handles(page).locator("[data-end=to_km]"))
    drag(page, grip, (grip[0] + on_road(page, 0.45)[0] - on_road(page, 0)[0], grip[1]))
    expect_features(page, "km 2.00 to 2.60")
    page.get_by_label("Warning in km").fill("0.3")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("v=2.*warning_km%22%3A0.3"))
    page.get_by_label("Pace").select_option("30")
    harness.wait_until(lambda: brightness(page, 1.9 / 3, 0.03) < 70, "a queue before the roadworks")

    names = copied_python(page)
    assert names["road"].scenario.closures == names["twin"].scenario.closures == (lg.Closure(0, 2, 2.6, 0.3),)
    page.reload()
    expect_features(page, "Roadworks in lane 0, km 2.00 to 2.60")
    wait_for_colour(page, CONE)

    drag(page, point(page.locator(".lg-stretch").first, 0.9, 0.65), point(page.locator(".lg-clock")))
    expect_features(page)
    wait_for_colour(page, CONE, shown=False)
    page.wait_for_url(re.compile("v=1"))


def test_the_keyboard_edits_every_kind_and_a_refused_road_changes_nothing(page, server):
    open_app(page, server, ROAD)

    def add(label, *keys):
        count = handles(page).count()
        tool(page, label).press("Enter")
        expect(handles(page)).to_have_count(count + 1)
        expect(page.locator(".lg-handle:focus")).to_have_attribute("aria-label", re.compile(label))
        for key in keys:
            page.keyboard.press(key)

    add("Speed limit", "ArrowUp", "ArrowRight", "ArrowRight", "Shift+ArrowLeft")
    expect_features(page, "Speed limit of 81 km/h, km 0.14 to 0.56")
    wait_for_colour(page, SIGN)
    page.get_by_label("Limit", exact=False).and_(page.locator("select")).select_option("27")
    expect_features(page, "Speed limit of 27 km/h")
    handles(page).press("Delete")
    expect_features(page)
    add("Detector", "ArrowRight")
    wait_for_colour(page, DETECTOR)
    expect(page.locator(".lg-settings")).to_contain_text(
        re.compile(r"D1: [\d,]+ veh/h/lane, \d+ veh/km/lane")
    )
    page.keyboard.press("Delete")
    expect_features(page)

    add("Roadworks")
    add("Roadworks", "ArrowUp")
    expect_features(page, "lane 0, km 0.13 to 0.28", "lane 1, km 0.43 to 0.58")
    page.wait_for_url(re.compile("lane%22%3A1"))
    address = page.url
    page.get_by_label("From km").fill("0.2")
    page.keyboard.press("Enter")
    refusal = page.locator(".lg-refusal:visible")
    expect(refusal).to_have_text(re.compile("Nothing changed: .* nobody could pass 0.20 km"))
    expect_features(page, "lane 0, km 0.13 to 0.28", "lane 1, km 0.43 to 0.58")
    expect(page.get_by_label("From km")).to_have_value("0.43")
    control(page, "lanes").get_by_role("combobox").select_option("One")
    expect(page.locator(".lg-form .lg-error")).to_contain_text("does not fit")
    expect(control(page, "lanes").locator("option:checked")).to_have_text("Two")
    wait_for_clock(page, clock(page) + 2)
    assert page.url == address

    add("On-ramp", "ArrowUp")
    expect(page.get_by_label("Arrivals in veh/h")).to_have_value("700")
    expect(control(page, "open").get_by_role("checkbox")).to_be_checked()
    wait_for_colour(page, GRASS)


def test_a_finger_edits_the_road_and_measures_a_front_on_a_phone(browser, server):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    with harness.watched_page(browser, **phone) as page:
        open_app(page, server, f"{ROAD}&road.twin=false")
        swipe(page, point(tool(page, "Roadworks")), on_road(page, 1))
        expect_features(page, "lane 0, km 1.00 to 1.15")
        expect(page.get_by_label("From km")).to_have_value("1")
        swipe(page, on_road(page, 1.07), on_road(page, 2.07, 0.25))
        expect_features(page, "lane 1, km 2.00 to 2.15")
        swipe(page, point(handles(page).locator("[data-end=from_km]")), on_road(page, 1.5))
        expect_features(page, r"km 1.5\d to 2.15")
        wait_for_colour(page, CONE)
        tool(page, "Measure a front").tap()
        swipe(page, on_diagram(page, 0.3, 0.1), on_diagram(page, 0.4, 0.9))
        expect(page.locator(".lg-front")).to_contain_text("Put a detector on each side")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        tool(page, "Remove").tap()
        expect_features(page)


@pytest.mark.parametrize("time_across", [False, True])
def test_the_queues_tail_is_drawn_and_measured_either_way_round(page, server, time_across):
    open_app(page, server)
    pause(page)
    page.get_by_label("Time across").set_checked(time_across)
    field = lg.simulate(ZIPPER.scenario.replace(warmup=300, steps=300), record="speed_field").speed_field()
    young, old = ((field[-age - 10 : -age + 10, 80:].mean(axis=0) < 50).argmax() + 80 for age in (30, 270))

    def place(cell, age):
        return (1 - age / 300, 1 - cell / 400) if time_across else (cell / 400, age / 300)

    for cell, age in (young, 30), (old, 270):
        harness.wait_until(lambda c=cell, a=age: brightness(page, *place(c + 20, a)) < 70, "the queue", 30)
        assert brightness(page, *place(cell - 40, age)) > 170
    drag(page, on_diagram(page, *place(old, 270)), on_diagram(page, *place(young, 30)))
    card = page.locator(".lg-front")
    expect(card).to_contain_text("D1 and D2")
    drawn, predicted = (-float(text) for text in re.findall(r"−([\d.]+) km/h", card.inner_text()))
    assert drawn == pytest.approx((young - old) * 27 / 240, abs=0.5)
    assert predicted == pytest.approx(drawn, abs=1.5)
    wait_for_colour(page, FRONT, ".lg-heatmap")

    def teal():
        drawn = colours(page.locator(".lg-heatmap")).items()
        return sum(count for colour, count in drawn if int(colour[3:5], 16) > int(colour[1:3], 16) + 30)

    before = teal()
    page.get_by_label("Trajectories").check()
    harness.wait_until(lambda: teal() > before + 3000, "trajectories", 30)
    press(page, "Forget this front")
    wait_for_colour(page, FRONT, ".lg-heatmap", shown=False)


def test_the_presets_show_their_features_and_fit_the_screen(page, server):
    open_app(page, server)
    for colour in CONE, GOLD:
        wait_for_colour(page, colour)
    assert fits_the_screen(page)
    show_tab(page, "The road")
    for name, colour in reversed(list(zip(PRESETS, (CONE, CONE, GRASS, LORRY), strict=False))):
        from_menu(page, "Presets", name)
        expect(page.locator(".lg-follow:visible h2")).to_have_text(name)
        wait_for_colour(page, colour)
        assert fits_the_screen(page), name

    pause(page)
    press(page, "Step")
    expect(page.locator(".lg-clock:visible")).to_have_text("1 s")
    run = lg.simulate(ZIPPER.scenario.replace(warmup=541, steps=60), detectors=ZIPPER.detectors)
    first, second = run.detectors().flow_veh_h_lane
    expect(page.locator(".lg-flows:visible").first).to_contain_text(f"D1 {first:,.0f} · D2 {second:,.0f}")
    for label in "Detector readings (CSV)", "Flow (CSV)":
        table = pd.read_csv(
            io.BytesIO(downloaded(page, lambda name=label: from_menu(page, "Download", name)))
        )
        table = table[table.time_s <= 0]  # whole minutes
        assert table.flow_veh_h_lane.between(400, 1300).all()
    assert table.twin_flow_veh_h_lane.between(400, 1300).all()
