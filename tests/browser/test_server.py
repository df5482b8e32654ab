"""The pages that the server makes, whatever the widgets in them."""

import re

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.nginx import behind_nginx
from tests.server.course import kernel_facts, write_course

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = write_course(tmp_path_factory.mktemp("course"))
    with harness.serve(
        "--classroom", "--max-kernels", 4, "--prefix", "/traffic/", "--lessons", folder
    ) as server:
        yield server


@pytest.fixture
def nginx(course, tmp_path):
    with behind_nginx(course, tmp_path) as address:
        yield address


def test_the_dashboard_loads_in_few_requests_and_fills_the_page(server, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(server.url)
    expect(page.locator(".lg-app")).to_be_visible()
    expect(page.locator("#lg-loading")).to_have_count(0)
    box = page.locator(".lg-app").bounding_box()
    assert (box["x"], box["y"], box["width"]) == (0, 0, page.evaluate("document.body.clientWidth"))
    assert "lanegame" in page.title()
    assert page.evaluate("lanegame.token") is None
    # MathJax, or a start-up chunk that is missing from the bundle, would show here.
    assert not [url for url in requests if re.search(r"\d\.voila\.js", url)]


def test_a_lesson_shows_code_mathematics_widgets_and_figures(course, page):
    page.goto(f"{course.url}lessons/02_rich.ipynb?token={course.token}")
    assert page.title() == "What a <gap> is worth · lanegame"
    expect(page.locator("mjx-container mjx-mfrac")).to_be_visible()
    fold = page.locator(".lg-fold", has_text="def show(density=3)")
    expect(fold.locator(".lg-code")).to_be_hidden()
    fold.get_by_text("Show the code").click()
    expect(fold.locator(".lg-code")).to_be_visible()
    expect(page.locator(".scatterlayer .point")).to_have_count(3)
    expect(page.get_by_text("doubled: 6")).to_be_visible()
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("doubled: 8")).to_be_visible()

    page.get_by_role("slider").press("End")
    expect(page.locator(".widget-output")).to_contain_text("ZeroDivisionError")
    expect(page.locator("#lg-stray")).to_be_hidden()
    page.get_by_role("button", name="Break").click()
    expect(page.locator("#lg-stray")).to_contain_text("KeyError: 'missing'")
    page.get_by_role("button", name="Close").click()

    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 400")
    expect(page.get_by_role("link", name="Dashboard")).to_have_attribute("href", "/traffic/")
    expect(page.get_by_role("link", name="Previous")).to_contain_text("Probe")

    page.get_by_role("link", name="Next").click()
    expect(page.locator(".lg-failure strong")).to_have_text("ValueError: <b>no gap</b>")
    expect(page.locator(".lg-printed")).to_have_text("42")


def test_a_dead_kernel_is_announced_and_a_closed_tab_frees_its_own(course, page):
    page.goto(f"{course.url}lessons/01_probe?tab=road&token={course.token}")
    first = kernel_facts(page)
    expect(page.locator("#lg-lost")).to_be_hidden()
    psutil.Process(first["pid"]).kill()
    expect(page.locator("#lg-lost")).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Reload").click()
    second = kernel_facts(page)
    assert second["pid"] != first["pid"]
    assert second["QUERY_STRING"] == "tab=road"
    page.close()
    harness.wait_until(lambda: not psutil.pid_exists(second["pid"]), "the kernel to end", 30)


def test_behind_nginx_a_typed_token_keeps_the_link_and_is_remembered(course, nginx, page):
    page.goto(f"{nginx}lessons/01_probe?v=1&road.density=40")
    page.get_by_label("Token").fill(course.token)
    assert all("403" in problem for problem in page.problems)
    page.problems.clear()
    page.get_by_role("button", name="Join").click()
    assert kernel_facts(page)["QUERY_STRING"] == "v=1&road.density=40"
    page.get_by_role("link", name="Dashboard").click()
    expect(page.locator(".lg-app")).to_be_visible()
    assert page.evaluate("fetch(lanegame.plotlyUrl).then(response => response.ok)")
    page.goto("about:blank")
