"""One function on many scenarios: from the cache where it can be, and else on all cores or a cluster."""

import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import as_completed
from contextlib import ExitStack
from typing import Any

from lanegame.traffic import Scenario
from lanegame.traffic.units import MODEL_VERSION

from . import cache as disk
from ._executors import executor

# Returns what JSON can hold, and may return early once the event is set. Its name is part of the cache's key.
Job = Callable[[Scenario, threading.Event | None], Any]

_SAVES_PER_TRIM = 2000


def finished_jobs(
    job: Job,
    scenarios: Sequence[Scenario],
    *,
    workers: int | None = None,
    cache: bool = True,
    client: Any = None,
) -> Generator[tuple[int, Any]]:
    """Each scenario's index and result, as it finishes. Closing the generator cancels the rest."""

    def is_cached(index: int) -> bool:
        return cache and not callable(scenarios[index].rule)

    missing = []
    for index, scenario in enumerate(scenarios):
        if is_cached(index) and (result := disk.load(scenario, job.__name__)):
            yield index, result
        else:
            missing.append(index)
    if not missing:
        return
    with ExitStack() as stack:
        if cache:
            stack.callback(disk.trim)
        pool = stack.enter_context(executor(workers, client))
        stop = threading.Event() if client is None else None  # an Event cannot be sent to a cluster
        if stop:
            stack.callback(stop.set)
        futures = {}
        for index in missing:
            future = pool.submit(_on_same_model, scenarios[index], job, MODEL_VERSION, stop)
            stack.callback(future.cancel)
            futures[future] = index
        for count, future in enumerate(as_completed(futures), 1):
            index, result = futures[future], future.result()
            if is_cached(index):
                disk.save(scenarios[index], result, job.__name__)
                if count % _SAVES_PER_TRIM == 0:
                    disk.trim()
            yield index, result


def _on_same_model(scenario: Scenario, job: Job, model_version: int, stop: threading.Event | None) -> Any:
    if model_version != MODEL_VERSION:
        raise ValueError(
            f"a worker has version {MODEL_VERSION} of the model and this machine has {model_version}; "
            "install the same lanegame on both"
        )
    return job(scenario, stop)
