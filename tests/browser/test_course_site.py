"""What another site can do with ours: link to it, and nothing else."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser import pages

DENY_STORAGE = """
for (const name of ["localStorage", "sessionStorage"]) {
    Object.defineProperty(window, name, {
        configurable: true,
        get() { throw new DOMException("Access is denied", "SecurityError"); },
    });
}
"""


@pytest.fixture
def course_site(page, tmp_path):
    """`course_site(html)` opens that page on another site, which is "localhost"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()

        def show(html):
            (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{html}')
            page.goto(f"http://localhost:{site.server_port}/")

        yield show
        site.shutdown()
    page.problems[:] = [p for p in page.problems if "403" not in p and "another origin" not in p]


def test_a_picture_is_refused_and_a_link_works(course_site, server, page):
    tools, statuses = page.context.new_cdp_session(page), []
    tools.send("Network.enable")  # the page itself is not shown what another site answers
    tools.on("Network.responseReceivedExtraInfo", lambda answer: statuses.append(answer["statusCode"]))
    course_site(f'<img src="{server.url}"><a href="{server.url}?tab=game">Play</a>')
    page.get_by_role("link").hover()
    assert statuses == [200, 403]
    page.get_by_role("link").click()
    pages.wait_for_drawing(page)


@pytest.mark.parametrize("server_can_tell", [True, False])
def test_a_frame_offers_a_new_tab(course_site, server, page, server_can_tell):
    link = f"{server.url}?tab=game"
    if not server_can_tell:  # as over plain HTTP
        page.route(
            link,
            lambda route: route.fulfill(response=page.request.get(link, headers={"Accept": "text/html"})),
        )
    course_site(f'<iframe src="{link}" width="700" height="400"></iframe>')
    frame = page.frame_locator("iframe")
    with page.expect_popup() as popup:
        frame.get_by_role("link", name="Open it in a new tab").click()
    pages.wait_for_drawing(popup.value)
    expect(popup.value.get_by_role("tab", name="The game")).to_have_attribute("aria-selected", "true")
    expect(popup.value.get_by_text("Open it in a new tab")).to_be_hidden()
    expect(frame.locator(".lg-app, #lg-lost:visible")).to_have_count(0)


def test_the_dashboard_works_where_storage_is_denied(server, page):
    page.add_init_script(DENY_STORAGE)
    pages.open_app(page, server)
    page.get_by_role("button", name="Light or dark").click()
    expect(page.locator("html")).to_have_attribute("data-lg-theme", "dark")
    pages.show_tab(page, "The road")
