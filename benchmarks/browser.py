"""The dashboard in headless Chromium: first plot, slider to redraw, frames per second, and memory.

python -m benchmarks.browser [--soak-minutes 10]
"""

import argparse
import statistics
import tempfile
import time
from typing import Any

import psutil

from tests.browser import harness, pages

# Each picture fires "lg-drawn" when it has changed on screen.
COUNT_DRAWINGS = """
window.drawings = [];
addEventListener("lg-drawn", () => drawings.push(performance.now()));
"""
MOVE_SLIDER = """async (slider, value) => {
    const seen = drawings.length, start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    await new Promise((resolve) => setTimeout(resolve, 600));
    return [drawings.at(-1) - start, drawings.length - seen];
}"""


def first_plot_seconds(page: Any, url: str) -> float:
    """From the request to the first picture, by the page's own clock."""
    page.add_init_script(COUNT_DRAWINGS)
    page.goto(url)
    return page.wait_for_function("drawings[0]").json_value() / 1000


def frames_per_second(page: Any, seconds: float) -> float:
    page.evaluate("drawings.length = 0")
    start = page.evaluate("performance.now()")
    page.wait_for_timeout(seconds * 1000)
    return page.evaluate("(start) => 1000 * drawings.length / (performance.now() - start)", start)


def kernels(server: harness.Server) -> list[psutil.Process]:
    """The server's processes that hold a kernel's sockets."""
    return [process for process in server.processes()[1:] if process.num_threads() > 4]


def soak(page: Any, server: harness.Server, minutes: int) -> None:
    tools = page.context.new_cdp_session(page)
    print("minute   frames/s   page heap MB   kernel MB")
    for minute in range(1, minutes + 1):
        rate = frames_per_second(page, 60)
        tools.send("HeapProfiler.collectGarbage")
        heap = tools.send("Runtime.getHeapUsage")
        page_mb = (heap["usedSize"] + heap["backingStorageSize"]) / 1e6
        print(f"{minute:6} {rate:10.1f} {page_mb:14.1f} {kernels(server)[-1].memory_info().rss / 1e6:11.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--soak-minutes", type=int, default=0, choices=range(61), metavar="N")
    minutes = parser.parse_args().soak_minutes
    with (
        tempfile.TemporaryDirectory() as cache,
        harness.serve(env={"LANEGAME_CACHE": cache}) as server,
        harness.chromium() as browser,
    ):
        for tab in "start", "road", "game":
            times = []
            for _ in range(5):
                with harness.watched_page(browser) as page:  # a new visitor, with nothing cached
                    times.append(first_plot_seconds(page, f"{server.url}?tab={tab}"))
            print(f"First plot, {tab}: median {statistics.median(times):.2f} s, worst {max(times):.2f} s")

        with harness.watched_page(browser) as page:
            first_plot_seconds(page, f"{server.url}?tab=game")
            pages.wait_for_drawing(page)
            for name, values in ("Value of time (A)", range(11, 31)), ("Speed if it wins (A)", range(56, 76)):
                slider = page.get_by_role("slider", name=name)
                times, plots = zip(*(slider.evaluate(MOVE_SLIDER, value) for value in values), strict=True)
                print(
                    f"{name} to the last of {max(plots)} plots redrawn: "
                    f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"
                )

        with harness.watched_page(browser) as page:
            first_plot_seconds(page, f"{server.url}?tab=game")
            pages.wait_for_drawing(page)
            start = time.perf_counter()
            page.get_by_role("tab", name="Can you cheat?").click()
            pages.plot(page, "On the road").locator(".point").first.wait_for()
            print(f"The cheat tab's road curve, from an empty cache: {time.perf_counter() - start:.1f} s")

        for pace in 4, 30:
            with harness.watched_page(browser) as page:
                first_plot_seconds(page, f"{server.url}?tab=road&road.pace={pace}")
                before, rate = pages.clock(page), frames_per_second(page, 10)
                steps = (pages.clock(page) - before) / 10
                print(f"4.5 km ring and twin at pace {pace}: {rate:.1f} frames/s, {steps:.1f} steps/s")
                if minutes and pace == 30:
                    soak(page, server, minutes)


if __name__ == "__main__":
    main()
