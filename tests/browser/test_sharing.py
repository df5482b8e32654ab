import json

from click.testing import CliRunner
from playwright.sync_api import expect

from lanegame.cli import main
from tests.browser.pages import (
    control,
    downloaded,
    from_menu,
    open_app,
    press,
    show_tab,
    type_value,
    wait_for_clock,
    wait_for_drawing,
)


def open_file(page, name, data):
    page.locator(".lg-top input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )


def copied(page, label):
    from_menu(page, "Share", label)
    text = page.locator("dialog[open] textarea").input_value()
    press(page, "Close")
    return text


def test_settings_survive_a_reload_a_link_and_a_file(page, server, tmp_path):
    open_app(page, server, "tab=game")
    type_value(page, "a_vot", "12,5")
    show_tab(page, "The road")
    from_menu(page, "Presets", "A VIP in a jam")
    expect(control(page, "high_vot").get_by_role("textbox")).to_have_value("60")
    link = copied(page, "Copy link")
    page.wait_for_url(link)
    saved = downloaded(page, lambda: from_menu(page, "Share", "Save settings"))
    (tmp_path / "saved.toml").write_bytes(saved)
    classes = json.loads(
        CliRunner().invoke(main, ["simulate", str(tmp_path / "saved.toml"), "--json"]).stdout
    )

    def from_file():
        open_app(page, server)
        open_file(page, "notepad.toml", saved.decode().replace("\n", "\r\n").encode("utf-16"))
        expect(page.get_by_role("tab", name="The road")).to_have_attribute("aria-selected", "true")

    for reopen in page.reload, from_file:
        reopen()
        wait_for_drawing(page)
        page.get_by_text("Seed, and a full run").click()
        press(page, "Measure a full run")
        speeds = page.get_by_role("region", name="The full run").locator("tbody td:nth-child(2)")
        expect(speeds).to_have_text([f"{row['speed_kmh']:.2f}" for row in classes])
        show_tab(page, "The game")
        expect(page.locator(".lg-verdict:visible")).to_have_text("A changes lanes and pays B 0.39 cents.")
    assert "vot=12.5" in copied(page, "Copy as Python")


def test_damage_is_named_and_the_app_goes_on(page, server):
    open_app(page, server, "v=1&tab=road&road.densty=5&road.slowdown=<b>x</b>&road.high_vot=40")
    notice = page.locator(".lg-notice")
    expect(notice).to_contain_text("did you mean 'road.density'?")
    expect(notice).to_contain_text("road.slowdown must be a number from 0 to 1 (0 to 100%), not '<b>x</b>'")
    wait_for_clock(page, 2)
    press(page, "Dismiss")
    expect(notice).to_be_hidden()

    open_file(page, "mine.toml", b"density = 10\nlength_km = 500")
    expect(notice).to_contain_text(
        "mine.toml was not opened: length_km must be a number from 0.0075 to 30 km"
    )
    open_file(page, "huge.toml", b"#" * 12_000_000)
    expect(notice).to_contain_text("huge.toml is larger than the limit of 10 MB")
    expect(control(page, "density").get_by_role("textbox")).to_have_value("33.3")
    expect(control(page, "high_vot").get_by_role("textbox")).to_have_value("40")
