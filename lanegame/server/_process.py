"""Kernel processes. They run this interpreter and read none of the user's Jupyter or IPython settings."""

import importlib
import multiprocessing
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil

_PRELOAD = "lanegame.server._preload"
_LONGEST_TEMP_PATH = 60  # the path of a Unix socket holds 107 bytes, and ours add up to 40


def _forks() -> bool:
    """Windows cannot fork, and the system libraries of macOS do not survive it."""
    return sys.platform == "linux" and not os.environ.get("LANEGAME_NO_FORK")


def spare_bytes() -> int:
    """About what a kernel adds to the memory in use, before it has a page."""
    return 25_000_000 if _forks() else 200_000_000


def _make_room_for_unix_sockets() -> None:
    """Forked kernels, and the process that forks them, listen on paths in the temporary folder."""
    if _forks() and len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMP_PATH:
        if os.access("/tmp", os.W_OK):
            tempfile.tempdir = "/tmp"
        else:
            os.environ["LANEGAME_NO_FORK"] = "1"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that only this user can enter, for as long as the server runs."""
    _make_room_for_unix_sockets()
    with tempfile.TemporaryDirectory(prefix="lanegame-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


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
    """Start a kernel, which will write its addresses and key to `connection_file`."""
    context = multiprocessing.get_context("forkserver") if _forks() else multiprocessing.get_context("spawn")
    process = context.Process(target=_run_kernel, args=(connection_file, "ipc" if _forks() else "tcp"))
    process.start()
    return process


def stop(process: BaseProcess) -> None:
    """End a kernel and whatever it started. It holds nothing worth a polite goodbye."""
    if process.is_alive():
        with suppress(psutil.NoSuchProcess):
            _kill_families([psutil.Process(process.pid)])


def reap() -> None:
    """Let the system forget the kernels that have ended."""
    multiprocessing.active_children()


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


def _run_kernel(connection_file: Path, transport: str) -> None:
    threading.Thread(target=_exit_with_server, daemon=True).start()
    importlib.import_module(_PRELOAD)

    from lanegame.server import _ipykernel

    _ipykernel.run(connection_file, transport)
