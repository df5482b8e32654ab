"""What must hold on every tab: it fits the screen, it is accessible, and no control can break it."""

import random
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lanegame.dashboard.tabs import TABS
from tests.browser.pages import clock, open_app, show_tab, wait_for_clock

SCREENS = [(1920, 1080), (400, 800), (1366, 768)]
NONSENSE = re.compile(r"\b(nan|NaN|undefined|null|None|inf|Infinity)\b|made a mistake")

LAYOUT_FAULTS = """() => {
    const faults = [], root = document.documentElement;
    if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
    const texts = ".lg-app :is(label, button, summary, h2, p, .lg-number, .lg-unit)";
    for (const element of document.querySelectorAll(texts)) {
        const width = element.checkVisibility() && element.clientWidth;
        if (width && element.scrollWidth > width + 1) {
            faults.push(`cut off: ${element.textContent || element.value}`);
        }
    }
    for (const graph of document.querySelectorAll(".js-plotly-plot")) {
        if (!graph.checkVisibility()) continue;
        const frame = graph.getBoundingClientRect(), name = graph.ariaLabel.slice(0, 30);
        if (!graph.querySelector(".point, .js-line, .hm image")) faults.push(`empty plot: ${name}`);
        for (const text of graph.querySelectorAll(".infolayer text, .xtick text, .ytick text")) {
            const box = text.getBoundingClientRect();
            const sideways = Math.max(frame.left - box.left, box.right - frame.right);
            const out = Math.max(sideways, frame.top - box.top, box.bottom - frame.bottom);
            if (box.width && out > 2) faults.push(`cut off in ${name}: ${text.textContent}`);
        }
    }
    return faults;
}"""


def settled_layout_faults(page):
    """Plots redraw a moment after a resize or a result, so a fault counts only if it stays."""
    for _ in range(40):
        page.wait_for_timeout(400)
        if not (faults := page.evaluate(LAYOUT_FAULTS)):
            break
    return faults


@pytest.mark.parametrize("tab", TABS)
def test_a_tab_fits_every_screen_and_is_accessible_in_light_and_dark(page, server, tab):
    open_app(page, server, f"tab={tab}")
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        assert settled_layout_faults(page) == [], (width, height)
    for picture in page.locator(":is(.lg-stretch, .lg-graph):visible").all()[:1]:
        expect(picture).to_be_in_viewport(ratio=1)
    backgrounds = set()
    for scheme in "light", "dark":
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-lg-theme", scheme)
        backgrounds.add(page.locator(".lg-app").evaluate("(app) => getComputedStyle(app).backgroundColor"))
        violations = Axe().run(page, context=".lg-app").response["violations"]
        serious = [v for v in violations if v["impact"] in ("serious", "critical")]
        assert [(v["id"], [node["html"] for node in v["nodes"]]) for v in serious] == [], scheme
    assert len(backgrounds) == 2


def test_the_keyboard_alone_gets_to_a_tab_and_moves_a_slider(page, server):
    open_app(page, server)
    for key in "Tab", "ArrowRight", "Enter":
        page.keyboard.press(key)
    slider = page.get_by_role("slider", name="Value of time (A)")
    expect(slider).to_be_visible()
    for _ in range(6):
        if not slider.evaluate("(slider) => slider === document.activeElement"):
            page.keyboard.press("Tab")
    page.keyboard.press("End")
    expect(page.locator(".lg-verdict:visible")).to_have_text("A changes lanes and pays B 1.88 cents.")


def move_to_an_end(control, luck):
    kind = control.evaluate("(control) => control.type")
    if kind == "range":
        control.press(luck.choice(["Home", "End"]))
    elif kind == "checkbox":
        control.click()
    else:
        control.select_option(index=luck.choice([0, control.locator("option").count() - 1]))


@pytest.mark.parametrize("tab", [tab for tab in TABS if tab != "start"])
def test_a_monkey_moves_every_control_to_its_ends(page, server, tab):
    luck = random.Random(tab)
    open_app(page, server, "tab=road")
    show_tab(page, TABS[tab].title)
    page.evaluate("document.querySelectorAll('details.lg-group').forEach((group) => (group.open = true))")
    controls = page.locator(".lg-stage :is(input[type=range], input[type=checkbox], select)").all()
    moved = 0
    for control in luck.sample(controls * 2, 2 * len(controls)):
        if control.is_visible():
            move_to_an_end(control, luck)
            expect(page.locator(".lg-form[aria-busy]")).to_have_count(0)
            assert not NONSENSE.search(page.locator(".lg-app").inner_text())
            moved += 1
    assert moved >= 4
    page.wait_for_timeout(1000)  # for the first results of a job in the background
    assert not NONSENSE.search(page.locator(".lg-app").inner_text())
    if tab in ("game", "road"):  # the other tabs may refuse a job as too large
        expect(page.locator(".lg-error:visible")).to_have_count(0)
    show_tab(page, "The road")
    wait_for_clock(page, clock(page) + 2)
