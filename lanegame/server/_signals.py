"""Stopping on Ctrl-C or SIGTERM."""

import asyncio
import signal

from lanegame.server._settings import STOP_SIGNALS


def event_set_by_signals() -> asyncio.Event:
    loop, event = asyncio.get_running_loop(), asyncio.Event()

    def handle(*_: object) -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the tidying short
        loop.call_soon_threadsafe(event.set)

    for number in STOP_SIGNALS:
        signal.signal(number, handle)
    return event
