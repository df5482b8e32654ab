"""How long a tournament takes for a class and for a lecture hall, with nothing cached.

python -m benchmarks.tournament
"""

import os
import tempfile
import time

import numpy as np
import pandas as pd

import lanegame as lg
from lanegame.experiments.incentives.tournament import RING


def roster(students: int, own_true_vots: bool) -> pd.DataFrame:
    luck = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "name": [f"Student {k:03}" for k in range(students)],
            "declared_vot": luck.uniform(0, 50, students).round(2),
            "true_vot": luck.uniform(5, 40, students).round(2) if own_true_vots else 25,
        }
    )


def main() -> None:
    lg.traffic.warm_up()
    cases = [(30, "split", False), (500, "split", False), (30, "expected_externality", True)]
    for students, rule, own_true_vots in cases:
        with tempfile.TemporaryDirectory() as os.environ["LANEGAME_CACHE"]:
            start, cpu = time.perf_counter(), time.process_time()
            result = lg.experiments.tournament(roster(students, own_true_vots), RING.replace(rule=rule))
            seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
        print(
            f"{students} students, {rule}, {'own true VOTs' if own_true_vots else 'one true VOT'}, "
            f"{result.vehicles_each} vehicles each: {seconds:.1f} s ({cpu:.1f} s of processor time)"
        )


if __name__ == "__main__":
    main()
