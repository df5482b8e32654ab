"""A class on one machine: thirty visitors arrive within a minute, and all run the road with its twin.

    python -m benchmarks.classroom [--pace 4] [--sweep]
    python -m benchmarks.classroom --burst dashboard lesson [--servers fork no-fork voila]

The last to arrive is a real Chromium. The others speak the page's protocol, and keep the same few steps
in hand as its player does. For them a frame counts when the step that it shows had arrived in time.
Everything, the visitors included, shares this machine's cores and stays on loopback.
With --burst, all thirty ask for a page in the same instant instead, of our server and of stock Voila.
"""

import argparse
import itertools
import statistics
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import psutil

from benchmarks.browser import first_plot_seconds, frames_per_second, kernels
from benchmarks.bursts import NOTEBOOKS, SERVERS, burst, let_it_settle, memory_mb
from tests.browser import harness, pages

VISITORS, ARRIVAL_S, MEASURED_S, LONGEST_S = 30, 58, 30, 300
FRAMES_PER_S, AHEAD_S, REQUEST_S = 30, 0.35, 0.2  # as in road_player.js


def road_of(visitor: harness.Visitor) -> Callable[..., None]:
    """A function that sends the visitor's road a request, and waits for its frames."""
    (road,) = (comm for comm, state in visitor.widgets().items() if "playing" in state)

    def ask(**message: object) -> None:
        visitor.send("comm_msg", {"comm_id": road, "data": {"method": "custom", "content": message}})
        while not visitor.receive()["buffers"]:
            pass

    return ask


@dataclass
class Student:
    first_picture_s: float = 0
    steps: list[float] = field(default_factory=list)  # when each arrived

    def attend(self, server: harness.Server, pace: int, leave: threading.Event) -> None:
        start, count = time.monotonic(), max(round(pace * REQUEST_S), 1)
        with harness.visit(server, "?tab=road") as visitor:
            ask = road_of(visitor)
            ask(do="hello")
            self.first_picture_s, shown_until = time.monotonic() - start, time.monotonic()
            while not leave.wait(max(shown_until - AHEAD_S - time.monotonic(), 0)):
                ask(do="steps", count=count)
                self.steps += [time.monotonic()] * count
                shown_until = max(shown_until, time.monotonic()) + count / pace

    def steps_per_second(self, start: float, end: float) -> float:
        return sum(start <= arrival < end for arrival in self.steps) / (end - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pace", type=int, default=4, choices=[1, 2, 4, 8, 15, 30, 60], help="steps a second"
    )
    parser.add_argument("--sweep", action="store_true", help="one more visitor runs experiments meanwhile")
    parser.add_argument("--burst", nargs="+", choices=NOTEBOOKS, help="all ask for these pages at once")
    parser.add_argument("--servers", nargs="+", choices=SERVERS, default=SERVERS, help="for --burst")
    options = parser.parse_args()
    if options.burst:
        for page, kind in itertools.product(options.burst, options.servers):
            print(burst(kind, page), flush=True)
    else:
        lecture(options)


def lecture(options: argparse.Namespace) -> None:
    students, leave = [Student() for _ in range(VISITORS - 1)], threading.Event()
    with harness.serve("--classroom") as server, harness.chromium() as browser:
        let_it_settle(server)
        idle = memory_mb(server)
        with ThreadPoolExecutor(VISITORS) as pool, harness.watched_page(browser) as page:
            deadline = threading.Timer(LONGEST_S, leave.set)
            deadline.start()
            try:
                visits = []
                for student in students:
                    visits.append(pool.submit(student.attend, server, options.pace, leave))
                    time.sleep(ARRIVAL_S / len(students))
                link = f"{server.url}?token={server.token}&tab=road&road.pace={options.pace}"
                browser_first_s = first_plot_seconds(page, link)
                if options.sweep:
                    visits.append(pool.submit(sweep, server, leave))
                start, clock_before = time.monotonic(), pages.clock(page)
                psutil.cpu_percent()
                browser_rate = frames_per_second(page, MEASURED_S)
                end, load, browser_steps = (
                    time.monotonic(),
                    psutil.cpu_percent(),
                    pages.clock(page) - clock_before,
                )
                working, full = kernels(server), memory_mb(server)
                sizes, spares = [kernel.memory_full_info() for kernel in working], len(working) - VISITORS
            finally:
                leave.set()
                deadline.cancel()
            failures = [repr(visit.exception()) for visit in visits if visit.exception()]
        left = time.monotonic()
        harness.wait_until(
            lambda: sum(map(psutil.Process.is_running, working)) <= spares, "the kernels to end"
        )
        freed_s = time.monotonic() - left

    firsts = [student.first_picture_s for student in students]
    slowest = min(student.steps_per_second(start, end) for student in students)
    print(f"Failed pages: {len(failures)} {' '.join(failures)}")
    print(f"First picture, by protocol: median {statistics.median(firsts):.2f} s, worst {max(firsts):.2f} s")
    print(
        f"Slowest protocol visitor: {slowest:.1f} of {options.pace} steps/s, "
        f"enough for {FRAMES_PER_S * min(slowest / options.pace, 1):.0f} frames/s"
    )
    print(
        f"Browser: first plot {browser_first_s:.2f} s, {browser_rate:.1f} frames/s, "
        f"{browser_steps / (end - start):.1f} steps/s. Machine load {load:.0f}%"
    )
    print(
        f"Largest of {len(sizes)} kernels: {max(size.rss for size in sizes) / 1e6:.0f} MB resident, "
        f"{max(size.uss for size in sizes) / 1e6:.0f} MB its own"
    )
    print(
        f"Server in all: {idle:.0f} MB idle, {full:.0f} MB full. Kernels ended {freed_s:.0f} s after leaving"
    )


def sweep(server: harness.Server, leave: threading.Event) -> None:
    """Keep a sweep running: each new seed makes the tab start again, past the cache."""
    with harness.visit(server, "?tab=experiments") as visitor:
        (form,) = (comm for comm, state in visitor.widgets().items() if "seed" in state.get("values", ()))
        while not leave.wait(1):
            message = {"do": "use", "name": "seed", "value": time.time_ns() % 10**6}
            visitor.ask("comm_msg", {"comm_id": form, "data": {"method": "custom", "content": message}})


if __name__ == "__main__":
    main()
