"""A ZeroMQ socket on the event loop, with less work per message than pyzmq's general ZMQStream."""

import asyncio
from collections.abc import Callable

import zmq

_BATCH = 50  # messages at a time, so that one talkative kernel cannot hold up the others


class Channel:
    def __init__(self, socket: zmq.Socket[bytes]) -> None:
        self.on_message: Callable[[list[bytes]], None] = lambda frames: None
        self._socket = socket
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(socket.fileno(), self._drain)
        self._drain()

    def send(self, frames: list[bytes]) -> None:
        """Raises zmq.Again if the other end is a thousand messages behind."""
        self._socket.send_multipart(frames, zmq.NOBLOCK)
        self._drain()  # the descriptor signals only changes, and sending may have swallowed one

    def _drain(self) -> None:
        for _ in range(_BATCH):
            if self._socket.closed or not self._socket.get(zmq.EVENTS) & zmq.POLLIN.value:  # type: ignore[operator]
                return
            self.on_message(self._socket.recv_multipart(zmq.NOBLOCK))
        self._loop.call_soon(self._drain)

    def close(self) -> None:
        self._loop.remove_reader(self._socket.fileno())
        self._socket.close(linger=0)
