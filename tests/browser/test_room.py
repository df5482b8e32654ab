"""The live room in real browsers: a lecturer, a projector and three phones."""

import csv
import re
from contextlib import ExitStack

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lanegame.room._plan import QUESTIONS
from tests.browser import harness
from tests.browser.nginx import behind_nginx
from tests.browser.relay import forgive_network_errors, relay
from tests.room.harness import Page, room

PHONE, HALL = {"width": 360, "height": 640}, {"width": 1920, "height": 1080}
PATIENTLY = {"timeout": harness.PATIENCE_S * 1000}
MARKUP = "<img src=x> & Zoë"
FAULTS = """() => [...document.querySelectorAll("h1, h2, p, li, button, svg text")].filter((part) => {
    const box = part.getBoundingClientRect(), hall = document.title.startsWith("Projector");
    const outside = box.left < 0 || box.right > innerWidth + 1 || (hall && box.bottom > innerHeight + 1);
    return part.checkVisibility() && (outside || /NaN|undefined|null/.test(part.textContent));
}).map((part) => part.textContent)"""
COLOURED_PIXELS = """(canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) count += Math.abs(data[at] - data[at + 2]) > 50;
    return count;
}"""


def shows(page, words):
    expect(page.get_by_text(words).filter(visible=True).first).to_be_visible(**PATIENTLY)
    assert not page.evaluate(FAULTS)


def accessible(*pages):
    for page in pages:
        page.evaluate("Promise.allSettled(document.getAnimations().map((moving) => moving.finished))")
        assert not [
            (fault["id"], fault["nodes"][0]["html"]) for fault in Axe().run(page).response["violations"]
        ]


def press(page, name):
    page.get_by_role("button", name=name).click()


def move_on(desk, name):
    """A press within 400 ms of the last would be taken for a double click."""
    button = desk.get_by_role("button", name=name)
    button.wait_for(**PATIENTLY)
    button.click(delay=400)


def open_projector(desk):
    with desk.context.expect_page() as opened:
        desk.get_by_role("link", name="Open the projector").click()
    screen = opened.value
    screen.on("pageerror", lambda error: desk.problems.append(f"projector: {error.stack}"))
    screen.on(
        "console", lambda line: line.type == "error" and desk.problems.append(f"projector: {line.text}")
    )
    screen.set_viewport_size(HALL)
    return screen


def declare(phone, vot):
    phone.get_by_role("slider").fill(str(vot))
    shows(phone, "✓ Saved")


@pytest.fixture
def phones(browser):
    with ExitStack() as stack:
        yield [stack.enter_context(harness.watched_page(browser, viewport=PHONE)) for _ in range(3)]


def test_a_whole_game_in_which_one_phone_drops_out_and_returns(page, phones, tmp_path):
    desk, (ann, bob, cat) = page, phones
    with room(tmp_path) as live, relay(live.server) as wifi:
        desk.goto(live.lecturer)
        screen = open_projector(desk)
        shows(screen, live.code)
        assert screen.get_by_role("img", name="QR code").bounding_box()["width"] > 600
        assert live.secret not in desk.url + screen.url + desk.content() + screen.content()

        # Arriving: by the QR code's link, by typing the code, and with a name of one's own.
        ann.goto(live.students)
        press(ann, "Join the game")
        bob.goto(live.base)
        for code, answer in ("AAAAA", "not this room's code"), (live.code.lower(), "Join the game"):
            bob.get_by_label("The code on the screen").fill(code)
            press(bob, "Enter")
            shows(bob, answer)
        press(bob, "Join the game")
        shows(bob, "You're in")
        desk.get_by_label("Allow their own names").click()
        cat.goto(f"http://{wifi.server.url.split('/')[2]}/{live.code}")
        cat.get_by_label("A name for the big screen").fill(MARKUP)
        press(cat, "Join the game")
        shows(screen, MARKUP)
        shows(screen, "3 in the room")
        accessible(desk, screen, cat)

        move_on(desk, "Ask the room")
        for phone, option in zip(phones, ["Take the offer", "Refuse", "Take the offer"], strict=True):
            press(phone, option)
        shows(screen, "3 of 3 have voted")
        expect(screen.locator(".votes li")).to_have_text(["ATake the offer", "BRefuse"])
        screen.keyboard.press("PageDown")
        shows(bob, "Not this time")
        expect(screen.locator(".votes li")).to_have_text(["ATake the offer ✓2", "BRefuse1"])

        # The practice. Cat's phone loses the network, and her choice arrives when it is back.
        move_on(desk, "Deal a practice round")
        shows(ann, "Your time is worth")
        for phone, vot in zip(phones, [60, 1, 20], strict=True):
            declare(phone, vot)
        shows(screen, "3 of 3 have declared")
        accessible(screen, ann)
        move_on(desk, "Start driving")
        shows(cat, "wallet")
        wifi.cut()
        shows(cat, "No connection")
        cat.get_by_role("slider").fill("44")
        shows(desk, "1 of them away")
        shows(ann, "Bought a gap")
        shows(bob, "Sold a gap")
        left = int(screen.locator(".clock").inner_text()[2:])
        harness.wait_until(lambda: int(screen.locator(".clock").inner_text()[2:]) < left - 1, "two seconds")
        wifi.restore()
        shows(cat, "✓ Saved")
        forgive_network_errors(cat)
        press(desk, "Pause")
        shows(screen, "Paused")
        for reloaded in cat, screen:
            reloaded.reload()
        shows(cat, MARKUP)
        expect(cat.get_by_role("slider")).to_have_value("44")
        for canvases in (
            cat.locator("canvas"),
            screen.locator(".ring canvas"),
            screen.locator(".road > canvas"),
        ):
            harness.wait_until(
                lambda drawn=canvases: sum(c.evaluate(COLOURED_PIXELS) for c in drawn.all()) > 200,
                "cars in colour",
            )
        press(desk, "Resume")
        shows(screen, "What did you declare?")  # the server's clock ends the round
        shows(ann, "Practice: not counted")

        for number in 1, 2, 3:
            if number == 2:
                desk.get_by_label("Roadworks").click()
            if number == 3:
                move_on(desk, "Ask the room")
                move_on(desk, "Reveal the votes")
            move_on(desk, "Deal the next round")
            shows(screen, "with roadworks" if number == 2 else f"Round {number}")
            shows(ann, f"Round {number}")
            declare(ann, 58)
            move_on(desk, "Start driving")
            press(desk, "End the round now")
            shows(ann, "The best")
            expect(screen.locator(".plot circle")).to_have_count(3)
            expect(screen.locator(".earlier figure")).to_have_count(number - 1)
            shows(screen, "times the truth")
            for name, words in (
                ("Who paid", "paid most"),
                ("total", "An honest class"),
                ("Leaderboard", "100 points"),
            ):
                move_on(desk, name)
                shows(screen, words)
        accessible(screen, ann)
        move_on(desk, "Final standings")
        shows(screen, "Final standings")
        shows(cat, "You finished")

        with desk.expect_download() as download:
            press(desk, "Export CSV")
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        cats = [row for row in rows if row["name"] == MARKUP and row["kind"] == "outcome"]
        assert [row["absent"] for row in cats] == ["True", "False", "False", "False"]
        assert cats[1]["declared_vot"] == "44.0"
        assert sum(row["kind"] == "vote" for row in rows) == 3
        points = sum(int(row["points"]) for row in cats[1:])
        shows(cat, f"with {points} points")
        expect(screen.locator(".leaders li", has_text=MARKUP).locator("b").last).to_have_text(str(points))
        for open_page in desk, screen, *phones:
            open_page.goto("about:blank")


def test_every_question_fits_the_projector(page, tmp_path):
    with room(tmp_path) as live, Page(live, "desk") as desk:
        page.set_viewport_size(HALL)
        page.goto(f"{live.base}screen#{live.code}")
        for key, question in QUESTIONS.items():
            desk.send("ask", question=key)
            shows(page, "have voted")
            desk.send("next")
            shows(page, question.explanation)
        expect(page.get_by_role("button")).to_have_count(0)  # the code alone gives no controls
        page.goto("about:blank")


def test_a_classroom_offers_the_room_behind_nginx_and_its_lecturer_keeps_order(page, phones, tmp_path):
    desk, (phone, late, _) = page, phones
    with (
        room(tmp_path, "--classroom", "--prefix", "/traffic/", command="serve") as live,
        behind_nginx(live.server, tmp_path) as address,
    ):
        assert live.server.token not in live.students + live.lecturer
        desk.set_viewport_size(PHONE)
        desk.goto(f"{address}room/lecturer#{live.secret}")
        phone.goto(f"{address}room")
        phone.get_by_label("The code on the screen").fill(live.code)
        press(phone, "Enter")
        press(phone, "Join the game")
        shows(desk, "1 in the room")
        assert phone.url == f"{address}room/{live.code}"
        assert harness.fetch(address).status == 403  # the room's code opens no kernel

        desk.once("dialog", lambda dialog: dialog.accept("Politer"))
        press(desk, "Rename")
        shows(phone, "Politer")
        desk.get_by_label("Lock the room").click()
        late.goto(phone.url)
        shows(late, "The room is locked")
        press(desk, "Remove")
        shows(phone, "removed you")
        press(desk, "Readmit")
        shows(phone, "Politer")

        press(desk, "Add 10 bots")
        press(desk, "Deal it now")
        move_on(desk, "Start driving")
        expect(phone.locator(".figures")).to_contain_text(re.compile(r"\$\d"), **PATIENTLY)
        shows(desk, "is on the road")
        for open_page in desk, phone, late:
            open_page.goto("about:blank")
