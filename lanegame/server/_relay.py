"""The part of Jupyter's kernel API that widgets need.

Jupyter Server's own relay parses every message from a kernel twice, and lets a page create any
widget in it. Thirty live roads send thousands of messages a second, so this one passes them on unread.
"""

import json
import math
import struct
from contextlib import suppress
from functools import partial
from typing import Any

import zmq
from jupyter_client.session import DELIM
from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_binary_message,
    serialize_msg_to_ws_v1,
)
from tornado import web, websocket

from lanegame.server._access import Guarded
from lanegame.server._kernels import Kernel

MAX_MESSAGE_BYTES = 16 * 2**20  # a 10 MB upload, even as base64

_BINARY_PROTOCOL = "v1.kernel.websocket.jupyter.org"
_PARTS = ("header", "parent_header", "metadata", "content")
_ALLOWED = ("comm_msg", "comm_close", "comm_info_request", "kernel_info_request")


def _allowed(channel: str, parts: list[bytes]) -> bool:
    """A page may talk to the widgets that the notebook made, and ask for their state. Nothing else."""
    kind = json.loads(parts[0])["msg_type"]
    if kind == "comm_open":
        return channel == "shell" and json.loads(parts[3])["target_name"] == "jupyter.widget.control"
    return channel == "shell" and kind in _ALLOWED


class _KernelHandler(Guarded):
    def find(self, kernel_id: str) -> Kernel:
        kernel = self.site.kernels.in_use.get(kernel_id)
        if kernel is None or not kernel.process.is_alive():
            raise web.HTTPError(404)
        return kernel


class ModelHandler(_KernelHandler):
    def get(self, kernel_id: str) -> None:
        self.write({"id": self.find(kernel_id).id, "name": "python3"})


class GoodbyeHandler(Guarded):
    def post(self, kernel_id: str) -> None:
        self.site.kernels.release(kernel_id)
        self.set_status(204)


class ChannelsHandler(_KernelHandler, websocket.WebSocketHandler):
    """The kernel lives as long as this connection. Tornado refuses one from another site's page."""

    _kernel: Kernel | None = None

    async def get(self, kernel_id: str) -> None:
        if self.find(kernel_id).hang_up:
            raise web.HTTPError(409)
        await super().get(kernel_id)

    def select_subprotocol(self, subprotocols: list[str]) -> str | None:
        return _BINARY_PROTOCOL if _BINARY_PROTOCOL in subprotocols else None

    def open(self, *args: str, **kwargs: str) -> None:
        kernel = self.site.kernels.in_use.get(args[0])
        if kernel is None or kernel.hang_up:
            self.close()
            return
        self._kernel = kernel
        self.set_nodelay(True)
        kernel.deadline = math.inf
        kernel.hang_up = self.close
        kernel.shell.on_message = partial(self._to_page, "shell")
        kernel.iopub.on_message = partial(self._to_page, "iopub")

    def on_close(self) -> None:
        if self._kernel:
            self.site.kernels.release(self._kernel.id)

    def on_message(self, message: str | bytes) -> None:
        if self._kernel is None or self.ws_connection is None:  # not yet open, or closing
            return
        try:
            channel, parts = self._unpack(message)
            if _allowed(channel, parts):
                self._kernel.send(parts)
        except zmq.Again:
            self.close(1008, "too many messages")
        except (ValueError, LookupError, TypeError, AttributeError, struct.error):
            self.close(1007, "not a Jupyter message")

    def _unpack(self, message: str | bytes) -> tuple[str, list[bytes]]:
        if self.selected_subprotocol:
            # The count of parts comes first, and the library would trust it.
            if isinstance(message, str) or int.from_bytes(message[:8], "little") > 1000:
                raise ValueError
            return deserialize_msg_from_ws_v1(message)  # type: ignore[no-any-return]
        fields = json.loads(message) if isinstance(message, str) else deserialize_binary_message(message)
        parts = [json.dumps(fields[name], default=str).encode() for name in _PARTS]
        return fields.get("channel", "shell"), parts + (
            fields["buffers"] if isinstance(message, bytes) else []
        )

    def _to_page(self, channel: str, frames: list[bytes]) -> None:
        parts = frames[frames.index(DELIM) + 2 :]  # after the routing and the signature
        if self.ws_connection is None:
            return
        message: str | bytes
        if self.selected_subprotocol:
            message = serialize_msg_to_ws_v1(parts, channel)
        else:
            fields: dict[str, Any] = dict(zip(_PARTS, map(json.loads, parts), strict=False))
            fields |= {"channel": channel, "msg_type": fields["header"]["msg_type"], "buffers": parts[4:]}
            message = serialize_binary_message(fields) if parts[4:] else json.dumps(fields)
        with suppress(websocket.WebSocketClosedError):
            sent = self.write_message(message, binary=isinstance(message, bytes))
            sent.add_done_callback(
                lambda sent: sent.cancelled() or sent.exception()
            )  # a closed tab is no news
