"""Served pages on a poor network."""

import re

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import harness, pages
from tests.browser.relay import forgive_network_errors, relay
from tests.server.course import kernel_facts, write_course


@pytest.fixture(scope="module")
def one_seat(tmp_path_factory):
    with harness.serve("--max-kernels", 1, "--lessons", write_course(tmp_path_factory.mktemp("c"))) as server:
        yield server


@pytest.fixture
def wifi(one_seat, page):
    harness.wait_until(
        lambda: harness.fetch(one_seat.url + "lessons/05_fatal").read().count(b"kernelId"), "a seat"
    )
    with relay(one_seat) as wifi:
        yield wifi
        page.goto("about:blank")
    forgive_network_errors(page)


def notice(page):
    return page.locator("#lg-connection")


def kernel_id(page):
    return page.evaluate("JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId")


def take_the_seat(server):
    """A visit, as soon as the server has noticed that the seat's page is away."""

    def free():
        with harness.fetch(server.url + "lessons/01_probe") as response:
            return response.status == 200 and response.read()

    return harness.wait_until(free, "the seat").decode()


def test_after_a_cut_the_road_goes_on_with_the_same_run(wifi, page):
    pages.open_app(page, wifi.server, "tab=road&road.pace=15")
    pages.wait_for_clock(page, 10)
    kernel = kernel_id(page)
    wifi.cut()
    expect(notice(page)).to_have_text("Reconnecting…")
    stopped_at = pages.clock(page)
    wifi.restore()
    pages.wait_for_clock(page, stopped_at + 20)
    expect(notice(page)).to_be_hidden()
    expect(page.locator("#lg-lost")).to_be_hidden()
    assert kernel_id(page) == kernel


@pytest.mark.parametrize("fault", ["stall", "lose up", "lose down", "cut", "strand"])
def test_nothing_is_lost_or_done_twice(wifi, page, fault):
    page.goto(f"{wifi.server.url}lessons/07_counter")
    kernel, clicks = kernel_facts(page)["pid"], page.get_by_role("button", name="Clicks")
    expect(page.get_by_text("doubled: 6")).to_be_visible()
    name, *direction = fault.split()
    getattr(wifi, name)(*direction)
    for _ in range(3):
        clicks.click()
        page.get_by_role("slider").press("ArrowRight")
    if name == "lose":
        harness.wait_until(lambda: wifi.lost_bytes > 500, "a lost message")
    else:
        expect(notice(page)).to_be_visible()
    wifi.restore()
    expect(page.get_by_text("doubled: 12")).to_be_visible()
    expect(clicks).to_have_text("Clicks: 3")
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("doubled: 14")).to_be_visible()
    expect(clicks).to_have_text("Clicks: 3")
    expect(notice(page)).to_be_hidden()
    assert kernel_facts(page)["pid"] == kernel


def test_a_lesson_that_lost_its_seat_waits_for_one_and_returns_with_its_settings(wifi, one_seat, page):
    page.goto(f"{wifi.server.url}lessons/07_counter")
    kernel = kernel_facts(page)["pid"]
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("doubled: 8")).to_be_visible()
    wifi.cut()
    with harness.attend(one_seat, take_the_seat(one_seat)):
        harness.wait_until(lambda: not psutil.pid_exists(kernel), "the kernel to end")
        wifi.restore()
        expect(notice(page)).to_contain_text("Waiting for a seat")
    expect(page.locator(".widget-label", has_text=f'"pid": {kernel},')).to_have_count(0)
    expect(page.get_by_text("doubled: 8")).to_be_visible()
    expect(page.locator(".widget-readout")).to_have_text("4")


def outstay_the_grace(wifi, server, page):
    kernel = kernel_id(page)
    wifi.cut()
    harness.fetch(f"{server.url}voila/api/shutdown/{kernel}", method="POST")
    with page.expect_event("load"):
        wifi.restore()
    assert kernel_id(page) != kernel


def test_a_dashboard_that_lost_its_kernel_returns_with_its_settings(wifi, one_seat, page):
    pages.open_app(page, wifi.server, "tab=road")
    pages.type_value(page, "density", 47)
    page.wait_for_url("**density=47*")
    outstay_the_grace(wifi, one_seat, page)
    pages.wait_for_drawing(page)
    expect(pages.control(page, "density").get_by_role("textbox")).to_have_value("47")


def test_so_do_a_lesson_s_own_controls(wifi, one_seat, page):
    page.goto(f"{wifi.server.url}lessons/11_explore")
    pages.type_value(page, "gap", 7)
    expect(page.get_by_text("tripled: 21")).to_be_visible()
    outstay_the_grace(wifi, one_seat, page)
    expect(page.get_by_text("tripled: 21")).to_be_visible()


def test_a_stall_while_the_widgets_start_only_delays_them(wifi, page):
    page.route("**/api/kernels/*?*", lambda route: (route.fulfill(response=route.fetch()), wifi.stall()))
    page.goto(f"{wifi.server.url}lessons/07_counter")
    expect(notice(page)).to_be_visible()
    page.wait_for_timeout(2500)  # the fault itself: the widget manager waits four seconds for the states
    wifi.restore()
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("doubled: 8")).to_be_visible()
    expect(page.locator(".jupyter-widgets-error-widget")).to_have_count(0)


def test_a_page_cut_off_while_it_loads_shows_its_text_and_then_completes(wifi, page, tmp_path):
    page.goto(f"{wifi.server.url}lessons/08_gated?gate={tmp_path / 'open'}", wait_until="commit")
    expect(page.get_by_text("The last word")).to_be_visible()
    wifi.cut()
    expect(notice(page)).to_be_visible()
    (tmp_path / "open").touch()
    wifi.restore()
    assert kernel_facts(page)["pid"]
    expect(page.locator(".lg-pending, #lg-loading")).to_have_count(0)


def test_a_lesson_that_kills_its_kernel_says_so_and_does_not_loop(wifi, page):
    page.goto(f"{wifi.server.url}lessons/05_fatal")
    expect(page.locator("#lg-lost")).to_be_visible()
    expect(page.get_by_text("The last word")).to_be_visible()
    page.goto("about:blank")
    page.problems[:] = [
        p for p in page.problems if not re.search("api/kernels|kernel id .* does not exist", p)
    ]
