"""ipykernel, less the work per message that a page has no use for. Imported only in kernels.

benchmarks/overrides.py measures what each saving is worth.
"""

# mypy: allow-untyped-calls

from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np
import zmq
from ipykernel.ipkernel import IPythonKernel
from ipykernel.kernelapp import IPKernelApp


class _Kernel(IPythonKernel):
    def _publish_status(self, status: str, *args: Any, **kwargs: Any) -> None:
        if status != "busy":  # widgets wait for "idle", but nothing on the page shows "busy"
            super()._publish_status(status, *args, **kwargs)


class _App(IPKernelApp):
    def load_config_file(self, *args: Any, **kwargs: Any) -> None:
        """The user's settings are for their own notebooks."""

    def log_connection_info(self) -> None:
        """It would be printed in the server's terminal."""

    def init_iopub(self, context: zmq.Context[Any]) -> None:
        context.setsockopt(zmq.SNDHWM, 0)  # past a limit, ZeroMQ would drop output without a word
        super().init_iopub(context)

    def init_kernel(self) -> None:
        self.shell_channel_thread = None  # it hands each message to a subshell, and pages have none
        super().init_kernel()


def run(connection_file: Path, transport: str) -> None:
    np.random.seed()  # noqa: NPY002 (forks would all draw the same numbers)
    app = _App.instance(
        connection_file=str(connection_file),
        transport=transport,
        ip=str(connection_file.with_suffix("")) if transport == "ipc" else "127.0.0.1",
        kernel_class=_Kernel,
        capture_fd_output=False,
        log_level="ERROR",
    )
    app.initialize(["--HistoryManager.enabled=False", "--InteractiveShellApp.exec_PYTHONSTARTUP=False"])
    ipywidgets.register_comm_target()  # it does so on import only inside a running kernel
    app.start()
