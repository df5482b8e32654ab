"""The main paths in WebKit, the engine of Safari and of every iPhone. Playwright cannot drive Debian's."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.webkitgtk.service import Service

from lanegame.plots.theme import CLASS_COLOURS
from tests.browser.harness import wait_until
from tests.lessons.refresh import LESSONS

# This driver has no console log and no way to run a script first. Widgets draw after the page has loaded.
LISTEN = """
window.problems = [];
console.error = (...words) => problems.push(words.join(" "));
addEventListener("error", (event) => problems.push(event.message ?? event.target.src), true);
addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)));
"""
PIXELS_OF = """
const [canvas, colour] = [document.querySelector(arguments[0]), arguments[1]];
if (!canvas?.width) return 0;
const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let count = 0;
for (let k = 0; k < data.length; k += 4)
  count += ((data[k] << 16) | (data[k + 1] << 8) | data[k + 2]) === colour;
return count;
"""


class WebKit:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url):
        self.driver.get(url)
        self.driver.execute_script(LISTEN)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        element = wait_until(lambda: self.all(selector), selector)[0]
        self.driver.execute_script("arguments[0].scrollIntoView({ block: 'center' })", element)
        return element

    def text(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent).join(' ')"
        return self.driver.execute_script(script, selector)

    def expect(self, selector, text):
        wait_until(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def type(self, selector, text):
        box = self.one(selector)
        self.driver.execute_script("arguments[0].focus(); arguments[0].select()", box)
        box.send_keys(text, Keys.ENTER)

    def errors(self):
        return self.driver.execute_script("return problems")


@pytest.fixture(scope="module")
def webkit(tmp_path_factory):
    programs = (
        shutil.which("WebKitWebDriver"),
        shutil.which("Xvfb"),
        *Path("/usr/lib").glob("*/webkit*/MiniBrowser"),
    )
    if len(programs) < 3 or not all(programs):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Debian's webkit2gtk-driver and xvfb")
    home = tmp_path_factory.mktemp("webkit")
    with ExitStack() as stack:
        command = [programs[1], "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"]
        screen = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        stack.callback(screen.terminate)
        env = dict(os.environ)
        env |= {"DISPLAY": f":{screen.stdout.readline().strip()}", "HOME": str(home), "NO_AT_BRIDGE": "1"}
        env["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"  # without a GPU it takes both cores
        options = webdriver.WebKitGTKOptions()
        options.binary_location = str(programs[2])
        options.add_argument("--automation")  # its window is 1024 x 768, like an old projector's
        service = Service(programs[0], env=env)
        yield WebKit(stack.enter_context(webdriver.WebKitGTK(options, service)))


@pytest.fixture
def safari(server, webkit):
    yield webkit
    assert webkit.errors() == []
    webkit.driver.get("about:blank")


def test_the_console_is_heard(webkit):
    webkit.open("data:text/html,<button onclick=missing()>x</button>")
    webkit.one("button").click()
    assert "missing" in wait_until(webkit.errors, "the error")[0]


def test_traffic_moves_an_offer_is_taken_and_the_game_follows_its_controls(safari, server):
    safari.open(server.url)
    for colour in CLASS_COLOURS["high"], CLASS_COLOURS["low"]:
        wait_until(
            lambda c=int(colour[1:], 16): safari.driver.execute_script(PIXELS_OF, ".lg-stretch", c) > 50,
            colour,
        )
    wait_until(lambda: int(safari.text(".lg-clock").split()[0]) >= 3, "the clock")
    safari.one(".lg-offers .lg-primary").click()
    safari.expect(".lg-verdict", "You give way and get")

    safari.one('[role="tab"][data-key="game"]').click()
    safari.expect(".lg-verdict", "A changes lanes and pays B 0.31 cents.")
    wait_until(lambda: len(safari.all(".lg-game-tab .js-plotly-plot .point")) > 3, "the plots")
    safari.type('[data-name="a_vot"] .lg-number', "2,0")
    safari.expect(".lg-verdict", "B keeps the gap and pays A 0.12 cents.")
    dot = "return document.querySelector('.hm')?.closest('.js-plotly-plot').data.at(-1).x[0]"
    wait_until(lambda: safari.driver.execute_script(dot) == 2, "the dot on the map")
    assert len(safari.all(".lg-game-tab .hm image")) == 1


def test_the_road_and_its_twin_follow_a_slider(safari, server):
    safari.open(f"{server.url}?tab=road&road.length_km=1.5")
    safari.expect(".lg-road", "Twin: nobody trades")
    safari.type('[data-name="density"] .lg-number', "100")
    safari.expect(".lg-road tbody", "240")
    wait_until(lambda: "road.density=100" in safari.driver.current_url, "the link")
    assert [canvas.size["height"] > 150 for canvas in safari.all(".lg-heatmap")] == [True, True]


def test_a_lesson_draws_and_marks_an_answer(safari, server):
    safari.open(f"{server.url}lessons/{LESSONS[0].stem}")
    for section in 2, 3:
        safari.one(f"section:nth-of-type({section}) .lg-skip").click()
    safari.type(".lg-exercise input", "1,5")
    safari.expect(".lg-exercise .lg-reply", "Right: 1.5 cents")
    safari.type('[data-name="vot"] .lg-number', "36")
    safari.expect(".lg-plot", "cross at an offer of 1.00 cents")
    wait_until(lambda: safari.all(".lg-plot .js-line"), "the curves")
