"""Ways to use the dashboard as a visitor does, and to read what it has drawn."""

from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def open_app(page, server, query=""):
    page.goto(f"{server.url}?{query}")
    wait_for_drawing(page)


def wait_for_drawing(page):
    """Until the tab on show has drawn its road or its plots, and no control waits for the kernel."""
    page.wait_for_function(
        """() => {
            const cards = [...document.querySelectorAll(".lg-road, .lg-plot")];
            const shown = cards.filter((card) => card.offsetParent);
            const drawn = (card) => card.querySelector(".lg-heatmap, .main-svg");
            return shown.length && shown.every(drawn) && !document.querySelector(".lg-form[aria-busy]");
        }"""
    )


def show_tab(page, label):
    tab = page.get_by_role("tab", name=label)
    tab.click()
    expect(tab).to_have_attribute("aria-selected", "true")
    wait_for_drawing(page)


def reveal_lesson(page):
    """Skip a served lesson's open predictions, each of which hides the rest of its section."""
    for guess in page.locator(".lg-gate").all():
        expect(guess.locator(".lg-question")).to_be_attached()
        if not guess.locator("[data-made]").count():
            guess.get_by_role("button", name="Skip").click()


def control(page, name):
    return page.locator(f'.lg-item[data-name="{name}"]:visible')


def type_value(page, name, value):
    box = control(page, name).get_by_role("textbox")
    box.fill(str(value))
    box.press("Enter")
    box.blur()
    expect(page.locator(".lg-form[aria-busy]")).to_have_count(0)


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def from_menu(page, menu, label):
    page.locator("summary:visible", has_text=menu).click()
    press(page, label)


def downloaded(page, action):
    with page.expect_download() as download:
        action()
    return Path(download.value.path()).read_bytes()


def clock(page):
    return int(page.locator(".lg-clock:visible").inner_text().removesuffix(" s").replace(",", ""))


def wait_for_clock(page, seconds):
    page.wait_for_function(
        """(seconds) => [...document.querySelectorAll(".lg-clock")].some(
            (clock) => clock.offsetParent && parseInt(clock.textContent.replace(",", "")) >= seconds)""",
        arg=seconds,
    )


def colours(canvas):
    """How many pixels a canvas has of each colour, by "#rrggbb"."""
    return canvas.evaluate(
        """(canvas) => {
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
            copy.drawImage(canvas, 0, 0);
            const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
            const counts = {};
            for (let k = 0; k < data.length; k += 4) {
                const bits = (data[k] << 16) | (data[k + 1] << 8) | data[k + 2];
                const colour = `#${bits.toString(16).padStart(6, "0")}`;
                counts[colour] = (counts[colour] ?? 0) + 1;
            }
            return counts;
        }"""
    )


def plot(page, title):
    return page.locator(".lg-plot:visible", has=page.get_by_role("heading", name=title))


def trace(page, title, name):
    """A trace of a plot, as plotly has drawn it."""
    graph = plot(page, title).locator(".js-plotly-plot")
    return graph.evaluate("(graph, name) => graph.data.find((trace) => trace.name === name)", name)
