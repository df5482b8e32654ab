"""The part of Jupyter's kernel API that widgets need, over a websocket that can be resumed.

Jupyter Server's own relay parses every message from a kernel twice, and lets a page create any
widget in it. Thirty live roads send thousands of messages a second, so this one passes them on unread.

Binary frames are Jupyter's messages. A page that connects with `?received=N` also gets text frames, and
answers each: both hold the count of messages that their sender has received. Either side keeps what is
unconfirmed and sends it again on the next connection, so each message arrives once and in order.
"""

import json
import struct
from contextlib import suppress

import zmq
from jupyter_server.services.kernels.connection.base import deserialize_msg_from_ws_v1
from tornado import ioloop, web, websocket

from lanegame.server._access import Guarded
from lanegame.server._seats import FULL, GONE, Backlog, Seat

MAX_MESSAGE_BYTES = 16 * 2**20  # a 10 MB upload, even as base64

_BEAT_S = 1.5
_PROTOCOL = "v1.kernel.websocket.jupyter.org"
_ALLOWED = ("comm_msg", "comm_close", "comm_info_request", "kernel_info_request")


def _allowed(channel: str, parts: list[bytes]) -> bool:
    """A page may talk to the widgets that the notebook made, and ask for their state. Nothing else."""
    kind = json.loads(parts[0])["msg_type"]
    if kind == "comm_open":
        return channel == "shell" and json.loads(parts[3])["target_name"] == "jupyter.widget.control"
    return channel == "shell" and kind in _ALLOWED


class ModelHandler(Guarded):
    def get(self, kernel_id: str) -> None:
        if not self.site.seats.find(kernel_id):
            raise web.HTTPError(404)
        self.write({"id": kernel_id, "name": "python3"})


class GoodbyeHandler(Guarded):
    def post(self, kernel_id: str) -> None:
        self.site.seats.release(kernel_id)
        self.set_status(204)


class ChannelsHandler(Guarded, websocket.WebSocketHandler):
    """Tornado refuses a connection from another site's page."""

    _seat: Seat | None = None

    async def get(self, kernel_id: str) -> None:
        self._resume_at = self.get_query_argument("received", None)
        seat = self.site.seats.find(kernel_id)
        if self._resume_at is None:
            if seat is None or seat.line:
                raise web.HTTPError(409 if seat else 404)
        elif not (self._resume_at.isdecimal() and len(self._resume_at) < 20):
            raise web.HTTPError(400)
        await super().get(kernel_id)

    def select_subprotocol(self, subprotocols: list[str]) -> str | None:
        return _PROTOCOL if _PROTOCOL in subprotocols else None

    def open(self, *args: str, **kwargs: str) -> None:
        seat = self.site.seats.find(args[0])
        if seat and self._resume_at is not None:
            seat.backlog = seat.backlog or Backlog()
            if not seat.backlog.confirm(int(self._resume_at)):
                self.site.seats.release(args[0])
                seat = None
        if seat is None:  # said by a close, because a script cannot read the status of a refusal
            self.close(FULL if self.site.seats.full else GONE)
            return
        self._seat = seat
        self.set_nodelay(True)
        seat.connect(self)
        self._beat()
        for message in seat.backlog.messages if seat.backlog else ():
            self.deliver(message)
        interval_s = min(_BEAT_S, self.site.settings.grace_s / 3)
        self._beats = ioloop.PeriodicCallback(self._beat, 1000 * interval_s)
        self._beats.start()

    @property
    def _own_seat(self) -> Seat | None:
        """None once the seat has hung up, or a newer connection has taken over."""
        return self._seat if self._seat and self._seat.line is self else None

    def _beat(self) -> None:
        if seat := self._own_seat:
            with suppress(websocket.WebSocketClosedError):
                self.ping()  # a browser answers this even for a tab that it has frozen
            if self._resume_at is not None:
                self.deliver(str(seat.received))

    def on_pong(self, data: bytes) -> None:
        if seat := self._own_seat:
            seat.hear()

    def on_close(self) -> None:
        if self._seat:
            self._beats.stop()
        if seat := self._own_seat:
            # Only 1000 is a goodbye: a phone may send 1001, "going away", when its screen locks.
            if self.close_code == 1000:
                self.site.seats.release(seat.kernel.id)
            else:
                seat.hang_up()

    def on_message(self, message: str | bytes) -> None:
        if not (seat := self._own_seat):
            return
        seat.hear()
        try:
            if isinstance(message, bytes):
                self._to_kernel(seat, message)
            elif seat.backlog:
                seat.backlog.confirm(int(message))
            else:
                raise ValueError
        except zmq.Again:
            self.site.seats.release(seat.kernel.id, 1008)
        except (ValueError, LookupError, TypeError, AttributeError, struct.error):
            self.site.seats.release(seat.kernel.id, 1007)

    def _to_kernel(self, seat: Seat, message: bytes) -> None:
        if int.from_bytes(message[:8], "little") > 1000:  # the count of parts, which the library would trust
            raise ValueError
        seat.received += 1
        channel, parts = deserialize_msg_from_ws_v1(message)
        if _allowed(channel, parts):
            seat.kernel.send(parts)

    def deliver(self, message: str | bytes) -> None:
        with suppress(websocket.WebSocketClosedError):
            sent = self.write_message(message, binary=isinstance(message, bytes))
            sent.add_done_callback(lambda sent: sent.cancelled() or sent.exception())  # a loss is no news
