"""Poor Wi-Fi on loopback: a TCP relay that stalls, loses and cuts traffic.

with relay(server) as wifi:      # any harness.Server, JupyterLab included
    page.goto(wifi.server.url)
    wifi.lose("down")            # the kernel hears, and its replies vanish
    ...
    wifi.restore()
"""

import asyncio
import dataclasses
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

UP, DOWN = "up", "down"  # towards the server, and towards the browser


@dataclasses.dataclass(eq=False)
class _Connection:
    ends: list
    damaged: bool = False
    stranded: bool = False

    def reset(self):
        for end in self.ends:
            end.transport.abort()


class Relay:
    """Each fault lasts until `restore()`, and is in force when its method returns."""

    def __init__(self, server, loop):
        self.lost_bytes = 0  # wait for this to grow, to know that a message has been lost
        self.refused = 0  # connections turned away while cut
        self._loop = loop
        self._target = urlsplit(server.url)
        self._connections = set()
        self._flowing = asyncio.Event()
        self._flowing.set()
        self._losing = ()
        self._cut = False
        self._listener = self._run(asyncio.start_server(self._carry, "127.0.0.1", 0))
        port = self._listener.sockets[0].getsockname()[1]
        self.server = dataclasses.replace(server, url=f"http://127.0.0.1:{port}{self._target.path}")

    def stall(self):
        """Hold all traffic. It arrives late and whole."""
        self._do(self._flowing.clear)

    def lose(self, *directions):
        """Drop what is sent "up", "down" or both ways. TCP allows no gap, so `restore()` resets those hit."""
        self._losing = directions or (UP, DOWN)

    def cut(self):
        """Reset every connection, and each new one."""
        self._cut = True
        self._do(lambda: [connection.reset() for connection in self._connections])

    def strand(self):
        """As when a phone changes network: open connections fall silent for good, and new ones work."""
        self._do(lambda: [setattr(connection, "stranded", True) for connection in self._connections])

    def restore(self):
        def mend():
            self._cut, self._losing = False, ()
            self._flowing.set()
            for connection in self._connections:
                if connection.damaged:
                    connection.reset()

        self._do(mend)

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    def _do(self, action):
        async def act():
            action()

        self._run(act())

    async def _carry(self, from_browser, to_browser):
        connection = _Connection([to_browser])
        self._connections.add(connection)
        try:
            with suppress(OSError, asyncio.CancelledError):
                await self._flowing.wait()
                if self._cut:
                    self.refused += 1
                    return
                from_server, to_server = await asyncio.open_connection("127.0.0.1", self._target.port)
                connection.ends.append(to_server)
                await asyncio.gather(
                    self._pump(connection, UP, from_browser, to_server),
                    self._pump(connection, DOWN, from_server, to_browser),
                )
        finally:
            connection.reset()
            self._connections.discard(connection)

    async def _pump(self, connection, direction, reader, writer):
        with suppress(OSError):
            while data := await reader.read(2**16):
                await self._flowing.wait()
                if connection.stranded or direction in self._losing:
                    self.lost_bytes += len(data)
                    connection.damaged = not connection.stranded
                else:
                    writer.write(data)
                    await writer.drain()
        await self._flowing.wait()
        if not connection.stranded:
            writer.close()

    async def _close(self):
        self._listener.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)


@contextmanager
def relay(server):
    """A `Relay` in front of a server on loopback. Its `server` is the same one, at the relay's address."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    wifi = Relay(server, loop)
    try:
        yield wifi
    finally:
        wifi._run(wifi._close())
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def forgive_network_errors(page):
    """Drop from `page.problems` what a browser logs by itself when a connection fails."""
    page.problems[:] = [
        problem
        for problem in page.problems
        if not (problem.startswith("console:") and ("net::ERR_" in problem or "WebSocket" in problem))
    ]
