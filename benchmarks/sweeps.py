"""Times sweeps and `lanegame reproduce`, each from an empty cache.

python -m benchmarks.sweeps [scaling] [quick] [full]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lanegame as lg
from lanegame.sweeps._executors import cores


def seconds(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def scaling() -> None:
    axes = {"density": [13.3, 33.3, 80, 120], "penetration": [0.25, 0.5, 0.75, 1], "seeds": 4}
    lg.sweep(lg.Scenario(steps=1, warmup=0), cache=False)  # imports and compiles

    def best(workers: int) -> float:
        return min(seconds(lambda: lg.sweep(workers=workers, cache=False, **axes)) for _ in range(3))

    one, every = best(1), best(cores())
    print(f"sweep of 80 runs: {one:.1f} s on 1 core, {every:.1f} s on {cores()}, {one / every:.2f} times")


def reproduce(name: str, *options: str, compiled: bool = True) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"LANEGAME_CACHE": str(Path(scratch, "runs"))}
        if not compiled:
            environment["NUMBA_CACHE_DIR"] = str(Path(scratch, "numba"))
        command = [sys.executable, "-m", "lanegame", "reproduce", "--out", scratch, *options]
        first, again = (
            seconds(lambda: subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL))
            for _ in range(2)
        )
    print(f"{name}: {first:.1f} s from an empty cache, {again:.1f} s from a full one")


def quick() -> None:
    lg.traffic.warm_up()
    reproduce("reproduce --quick, compiling first", "--quick", compiled=False)
    reproduce("reproduce --quick", "--quick")


def full() -> None:
    reproduce("reproduce, compiling first", compiled=False)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (scaling, quick, full)}
    if set(sys.argv[1:]) - set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
