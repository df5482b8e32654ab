"""The routes, and the event loop that serves them.

Voila renders the pages and runs them in the browser. Its stand-alone server is not used: that reads the
user's settings and kernelspecs, lists folders, serves files, and starts every page from nothing.
"""

import asyncio
import logging
import re
import signal
import socket
import threading
from contextlib import suppress
from pathlib import Path

from nbclient.exceptions import DeadKernelError
from tornado import httpserver, web

from lanegame.server import _address
from lanegame.server._access import NotFound, Site
from lanegame.server._assets import PLOTLY, VOILA, AssetHandler, Assets
from lanegame.server._kernels import Kernels
from lanegame.server._pages import PageHandler, Pages
from lanegame.server._relay import MAX_MESSAGE_BYTES, ChannelsHandler, GoodbyeHandler, ModelHandler
from lanegame.server._settings import STOP_SIGNALS, Settings


def _application(site: Site) -> web.Application:
    prefix = re.escape(site.settings.prefix)
    pages = {"pages": Pages(site.settings, site.assets)}
    return web.Application(
        [
            (prefix, PageHandler, pages),
            (prefix + r"lessons/([^/]+?)(?:\.ipynb)?", PageHandler, pages),  # lessons link by file name
            (prefix + r"static/\w+/(.+)", AssetHandler, {"assets": site.assets}),
            (prefix + r"api/kernels/([\w-]+)", ModelHandler),
            (prefix + r"api/kernels/([\w-]+)/channels", ChannelsHandler),
            (prefix + r"voila/api/shutdown/([\w-]+)", GoodbyeHandler),
            (f"(?:{prefix}?|/)", web.RedirectHandler, {"url": site.settings.prefix, "permanent": False}),
        ],
        site=site,
        default_handler_class=NotFound,
        log_function=lambda handler: None,  # the terminal is projected, and addresses hold the token
        websocket_max_message_size=MAX_MESSAGE_BYTES,
        websocket_ping_interval=site.settings.grace_s / 2,
        websocket_ping_timeout=site.settings.grace_s / 2,
    )


def _event_set_by_signals() -> asyncio.Event:
    loop, event = asyncio.get_running_loop(), asyncio.Event()

    def handle(*_: object) -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the tidying short
        loop.call_soon_threadsafe(event.set)

    for number in STOP_SIGNALS:
        signal.signal(number, handle)
    return event


async def run(settings: Settings, sockets: list[socket.socket], scratch: Path, open_browser: bool) -> None:
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    port = sockets[0].getsockname()[1]
    kernels = Kernels(settings, scratch)
    assets = Assets(settings.prefix)
    for name in (VOILA, PLOTLY):
        assets.compressed(name)  # begun now, so that the first visitor need not wait
    application = _application(Site(settings, port, assets, kernels))
    server = httpserver.HTTPServer(application, max_body_size=2**16)
    try:
        await kernels.spare().ready()
        stopped = _event_set_by_signals()
        server.add_sockets(sockets)
        own, room = _address.links(settings, port)
        _address.announce(settings, own, room)
        if open_browser:
            threading.Thread(target=_address.open_in_browser, args=(own,), daemon=True).start()
        while not stopped.is_set():
            kernels.tidy()
            with suppress(TimeoutError):
                await asyncio.wait_for(stopped.wait(), 0.5)
    except DeadKernelError as error:
        raise OSError("Python could not be started for the pages; the cause is printed above") from error
    finally:
        server.stop()
        kernels.close()
