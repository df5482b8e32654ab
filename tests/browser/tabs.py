"""What the tests of the tabs that compute in the background have in common."""

import io

import pandas as pd
from playwright.sync_api import expect

from tests.browser.pages import control, downloaded, from_menu


def wait_for_results(page):
    expect(page.locator(".lg-form[aria-busy], .lg-working progress, .lg-stale")).to_have_count(
        0, timeout=90_000
    )


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    control(page, "upload").locator("input").set_input_files(file)


def csv_from(page, button):
    return pd.read_csv(io.BytesIO(downloaded(page, button.click)))


def copied_python(page):
    """The names that "Copy as Python" defines when it is run."""
    from_menu(page, "Share", "Copy as Python")
    dialog, names = page.get_by_role("dialog"), {}
    exec(dialog.get_by_role("textbox").input_value(), names)
    page.keyboard.press("Escape")
    return names


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollHeight <= innerHeight")
