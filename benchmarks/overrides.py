"""What each override of ipykernel saves: processor time for a request of the live road, with and without.

python -m benchmarks.overrides
"""

import importlib
import os
import sys
from contextlib import ExitStack
from typing import Any

REQUESTS, ROUNDS = 200, 8
OVERRIDES = ["_Kernel._publish_status", "_App.init_kernel"]

# This module is the server's main one too, so each kernel runs these lines as it starts.
if __name__ == "__mp_main__" and (without := os.environ["WITHOUT_OVERRIDE"]):
    owner, method = without.split(".")
    delattr(getattr(importlib.import_module("lanegame.server._ipykernel"), owner), method)


def processor_s(server: Any) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in server.processes())


def main() -> None:
    from benchmarks.classroom import road_of
    from tests.browser import harness

    command = [sys.executable, "-m", "benchmarks.overrides", "serve", "--no-browser", "--port", 0]
    with ExitStack() as stack:
        roads, spent = {}, dict.fromkeys(["", *OVERRIDES], 0.0)
        for name in spent:
            server = stack.enter_context(harness.running(command, env={"WITHOUT_OVERRIDE": name}))
            roads[name] = server, road_of(stack.enter_context(harness.visit(server, "?tab=road")))
            roads[name][1](do="hello")
        for _ in range(ROUNDS):  # in turn, so that a slow spell of the machine falls on all alike
            for name, (server, ask) in roads.items():
                before = processor_s(server)
                for _ in range(REQUESTS):
                    ask(do="steps", count=1)
                spent[name] += processor_s(server) - before
    print(f"With all: {1000 * spent[''] / REQUESTS / ROUNDS:.2f} ms a request, in server and kernel together")
    for name in OVERRIDES:
        print(f"Without {name}: {spent[name] / spent['']:.2f} times that")


if __name__ == "__main__":
    importlib.import_module("lanegame.cli").main() if sys.argv[1:] else main()
