"""Where runs are made: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from lanegame._checks import refusal

_CONNECT_S = 10


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def executor(workers: int | None, client: Any) -> Iterator[Executor]:
    """Threads are enough here, because the compiled step releases the GIL."""
    if client is None:
        with ThreadPoolExecutor(workers or cores(), "lanegame") as pool:
            yield pool
        return
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        yield client.get_executor(pure=False)


def check_client(client: Any) -> None:
    if not (client is None or (isinstance(client, str) and client) or hasattr(client, "get_executor")):
        raise refusal("client", client, "a Dask client or a scheduler's address")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a cluster needs Dask: pip install 'lanegame[cluster]'") from None
    return Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
