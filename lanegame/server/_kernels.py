"""One kernel for each open page, from the request to the closing of the tab."""

import asyncio
import logging
import math
import sys
import time
import uuid
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

import zmq
import zmq.asyncio
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.connect import write_connection_file
from jupyter_client.session import DELIM
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from traitlets import Type
from voila.execute import VoilaExecutor

from lanegame.server import _process
from lanegame.server._channel import Channel
from lanegame.server._settings import Settings

_LONGEST_SOCKET_PATH = 100
_QUIET = logging.Logger("executor", logging.CRITICAL)  # it would report a tab closed early as a death


class _ShellChannel(AsyncZMQSocketChannel):
    def send(self, msg: dict[str, Any]) -> None:
        """Sending can swallow the signal that a reply has come, which hangs cells with Output widgets."""
        super().send(msg)
        self.socket.get(zmq.EVENTS)  # makes pyzmq look again


class _Client(AsyncKernelClient):
    shell_channel_class = Type(_ShellChannel)
    process: BaseProcess

    async def is_alive(self) -> bool:
        return self.process.is_alive()


class Kernel:
    def __init__(self, scratch: Path) -> None:
        self.id = str(uuid.uuid4())  # unguessable: knowing it is what entitles a page to this kernel
        self.deadline = math.inf  # for the page to connect
        self.hang_up: Callable[[], None] | None = None  # set once it has
        self.stopped = False
        self._running = False

        self._stem = scratch / self.id[:13]
        local = sys.platform != "win32" and len(bytes(self._stem)) < _LONGEST_SOCKET_PATH
        file = self._stem.with_suffix(".json")
        _, info = write_connection_file(
            str(file),
            key=b"" if local else uuid.uuid4().hex.encode(),  # only this user can enter the folder
            transport="ipc" if local else "tcp",
            ip=str(self._stem) if local else "127.0.0.1",
        )
        self.process = _process.start(file)

        self._client = _Client(context=zmq.asyncio.Context.instance())
        self._client.process = self.process
        self._client.load_connection_info(info)
        self._client.start_channels(stdin=False, hb=False, control=False)

        # The page's own sockets connect now, so that it cannot miss the first answers.
        connector = BlockingKernelClient(context=zmq.Context.instance())
        connector.load_connection_info(info)
        self._session = connector.session
        self.shell = Channel(connector.connect_shell())
        self.iopub = Channel(connector.connect_iopub())
        self._started = asyncio.ensure_future(self._client.wait_for_ready())

    def send(self, parts: list[bytes]) -> None:
        """Send a message, already in JSON, to the kernel's shell."""
        self.shell.send([DELIM, self._session.sign(parts[:4]), *parts])

    async def ready(self) -> None:
        while not self._started.done() and self.process.is_alive():
            await asyncio.wait([self._started], timeout=0.2)
        if not self.process.is_alive() or self._started.cancelled():
            raise DeadKernelError("the kernel stopped while it was starting")

    async def run(self, notebook: NotebookNode, folder: Path, query: str) -> AsyncIterator[NotebookNode]:
        """Yield each cell once it has run. If the kernel dies the rest come as they are."""
        executor = VoilaExecutor(notebook, show_tracebacks=True, allow_errors=True, log=_QUIET)
        executor.kc = self._client
        self._running, done = True, 0
        try:
            await self.ready()
            self._client.execute(
                f"import os; os.chdir({str(folder)!r}); os.environ['QUERY_STRING'] = {query!r}; del os",
                silent=True,
            )
            for cell in notebook.cells:
                await executor.execute_cell(cell, None, done, store_history=False)
                yield cell
                done += 1
        except DeadKernelError:
            for cell in notebook.cells[done:]:
                yield cell
        finally:
            self._running = False
            self._client.iopub_channel.stop()
            if self.stopped:  # else it may still hold updates for Output widgets
                self._client.shell_channel.stop()

    def stop(self) -> None:
        self.stopped = True
        _process.stop(self.process)
        self._started.cancel()
        if not self._running:  # else run() is listening, and will notice
            self._client.iopub_channel.stop()
            self._client.shell_channel.stop()
        self.shell.close()
        self.iopub.close()
        for leftover in self._stem.parent.glob(f"{self._stem.name}*"):
            leftover.unlink(missing_ok=True)
        if self.hang_up:
            self.hang_up()


class Kernels:
    """The kernels in use, and a spare one that is started before anybody asks."""

    def __init__(self, settings: Settings, scratch: Path) -> None:
        self._settings = settings
        self._scratch = scratch
        self._spare: Kernel | None = None
        self.in_use: dict[str, Kernel] = {}

    @property
    def full(self) -> bool:
        return len(self.in_use) >= self._settings.max_kernels

    def spare(self) -> Kernel:
        if self._spare and not self._spare.process.is_alive():
            self._spare.stop()
            self._spare = None
        self._spare = self._spare or Kernel(self._scratch)
        return self._spare

    def take(self) -> Kernel:
        kernel, self._spare = self.spare(), None
        self.in_use[kernel.id] = kernel
        return kernel

    def release(self, kernel_id: str) -> None:
        if kernel := self.in_use.pop(kernel_id, None):
            kernel.stop()

    def tidy(self) -> None:
        """Release kernels that died or whose page never connected, and replace the spare."""
        for kernel in list(self.in_use.values()):
            if not kernel.process.is_alive() or time.monotonic() > kernel.deadline:
                self.release(kernel.id)
        if self._spare is None:
            with suppress(OSError, EOFError):  # short of memory, perhaps: the open pages must go on
                self.spare()

    def close(self) -> None:
        kernels = [*self.in_use.values(), *filter(None, [self._spare])]
        self.in_use.clear()
        for kernel in kernels:
            kernel.stop()
        for kernel in kernels:
            kernel.process.join(5)
