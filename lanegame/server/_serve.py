"""Start the server, in the order that keeps people waiting least."""

import asyncio
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from lanegame.server import _address, _process
from lanegame.server._settings import STOP_SIGNALS, Settings


def _allow_more_open_files() -> None:
    """A page takes about twenty, and macOS starts with a limit of 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 10_000)), hard))


def serve(settings: Settings, open_browser: bool) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    sockets = _address.listen(settings)
    _allow_more_open_files()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: sys.exit())  # until the event loop takes them over
    print("Starting. The first time takes longer, while the traffic model is compiled.", flush=True)
    with (
        tempfile.TemporaryDirectory(prefix="lanegame-", ignore_cleanup_errors=True) as scratch,
        _process.nursery(Path(scratch), settings.classroom),
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,  # ZeroMQ needs it on Windows
    ):
        # Imported late, so that it loads while the nursery does. The grammar takes seconds and is optional.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
        from lanegame.server import _app

        runner.run(_app.run(settings, sockets, Path(scratch), open_browser))
