"""Thirty requests for one page in the same instant. `python -m benchmarks.classroom --burst` runs this."""

import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from tests.browser import harness

ROOT = Path(__file__).parents[1]
VISITORS = 30
HEAD_START_S = {"dashboard": 30, "lesson": 60}
SERVERS = ["fork", "no-fork", "voila"]
NOTEBOOKS = {"dashboard": ROOT / "dashboards/app.ipynb", "lesson": next(ROOT.glob("notebooks/06_*.ipynb"))}


def memory_mb(server: harness.Server) -> float:
    """Proportional set size, which counts a shared page once."""
    total = 0
    for process in server.processes():
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total / 1e6


@contextmanager
def _serving(kind: str, page: str) -> Iterator[tuple[harness.Server, str]]:
    """A server with an empty cache of runs, and the address of the page on it."""
    notebook = NOTEBOOKS[page]
    with tempfile.TemporaryDirectory() as home:
        env = {"LANEGAME_CACHE": home, "LANEGAME_NO_FORK": "1" if kind == "no-fork" else ""}
        if kind == "voila":
            command = [sys.executable, "-m", "voila", notebook, "--no-browser", "--Voila.ip=127.0.0.1"]
            with harness.running(command, env=env | harness.isolated_jupyter(home)) as server:
                yield server, server.url
        else:
            with harness.serve("--classroom", env=env) as server:
                path = "" if page == "dashboard" else f"lessons/{notebook.stem}"
                yield server, harness.page_address(server, path)


def let_it_settle(server: harness.Server, head_start_s: float = 30) -> None:
    """Until that long after the command was given, or until the machine has nothing to do."""
    given = psutil.Process(server.process.pid).create_time()
    while time.time() < given + head_start_s - 1 and psutil.cpu_percent(1) > 10:
        pass


def burst(kind: str, page: str) -> str:
    together = threading.Barrier(VISITORS)
    with _serving(kind, page) as (server, address), ExitStack() as connections:
        let_it_settle(server, HEAD_START_S[page])

        def arrive(_: int) -> tuple[float, float, int]:
            together.wait()
            start, html, text_s = time.monotonic(), "", 0.0
            for line in harness.fetch(address, patience_s=600):
                html += line.decode()
                if b"jp-MarkdownOutput" in line:
                    text_s = time.monotonic() - start
            connections.enter_context(harness.attend(server, html)).widgets()
            return time.monotonic() - start, text_s, html.count("widget-view+json")

        with ThreadPoolExecutor(VISITORS) as pool:
            ready_s, text_s, widgets = zip(*pool.map(arrive, range(VISITORS)), strict=True)
        text = f", its last paragraph {max(text_s):.1f} s" if page == "lesson" else ""
        return (
            f"{page}, {kind}: slowest page {max(ready_s):.1f} s{text}; "
            f"{VISITORS - widgets.count(max(widgets))} incomplete; {memory_mb(server):.0f} MB"
        )
