"""Kernel processes. They run this interpreter and read none of the user's Jupyter or IPython settings."""

import importlib
import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil

_PRELOAD = "lanegame.server._preload"


def _forks() -> bool:
    """Windows cannot fork, and the system libraries of macOS do not survive it."""
    return sys.platform == "linux" and not os.environ.get("LANEGAME_NO_FORK")


@contextmanager
def nursery(scratch: Path, classroom: bool) -> Iterator[None]:
    """Set the environment that kernels inherit, and start loading the process they are forked from."""
    os.environ.pop("LANEGAME_TOKEN", None)
    os.environ.update(
        IPYTHONDIR=str(scratch),
        PLOTLY_RENDERER="plotly_mimetype",  # plotly would guess, perhaps before there is a kernel
        PYTHONSAFEPATH="1",  # a stray random.py in the current folder must not be imported
        OMP_NUM_THREADS="1",
        OPENBLAS_NUM_THREADS="1",
    )
    if classroom:
        os.environ["LANEGAME_CLASSROOM"] = "1"
    helpers = []
    if _forks():
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload([_PRELOAD, __name__])
        forkserver.ensure_running()
        helpers = psutil.Process().children()
    try:
        yield
    finally:
        _kill_families(helpers)
        psutil.wait_procs(helpers, timeout=5)


def start(connection_file: Path) -> BaseProcess:
    context = multiprocessing.get_context("forkserver") if _forks() else multiprocessing.get_context("spawn")
    process = context.Process(target=_run_kernel, args=(str(connection_file),))
    process.start()
    return process


def stop(process: BaseProcess) -> None:
    """End a kernel and whatever it started. It holds nothing worth a polite goodbye."""
    if process.is_alive():
        with suppress(psutil.NoSuchProcess):
            _kill_families([psutil.Process(process.pid)])


def _kill_families(parents: list[psutil.Process]) -> None:
    family = list(parents)
    for parent in parents:
        with suppress(psutil.NoSuchProcess):
            family += parent.children(recursive=True)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _run_kernel(connection_file: str) -> None:
    threading.Thread(target=_exit_with_server, daemon=True).start()
    importlib.import_module(_PRELOAD)

    from lanegame.server import _ipykernel

    _ipykernel.run(connection_file)
