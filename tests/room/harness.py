"""A real room on loopback, and pages without a browser, for tests and the benchmark."""

import itertools
import json
import re
import secrets
import time
from contextlib import contextmanager
from dataclasses import dataclass

from websockets.sync.client import connect

from tests.browser.harness import LANEGAME, PATIENCE_S, Server, running, wait_until


@dataclass(frozen=True)
class Room:
    server: Server
    students: str
    lecturer: str

    @property
    def base(self):
        return self.students.removesuffix(self.code)

    @property
    def code(self):
        return self.students.rpartition("/")[2]

    @property
    def secret(self):
        return self.lecturer.partition("#")[2]

    @property
    def socket(self):
        return f"ws{self.base.removeprefix('http')}socket"

    def hello(self, role, token=None):
        proof = {"secret": self.secret} if role == "desk" else {"code": self.code}
        return {"role": role, "tab": secrets.token_hex(6), "token": token or secrets.token_hex(16), **proof}


@contextmanager
def room(folder, *options, command="room", port=0):
    """`lanegame room`, which keeps its games in `folder`."""
    line = [*LANEGAME, command, "--no-browser", "--port", port, *options]
    with running(line, env={"LANEGAME_DATA": str(folder)}) as server:
        printed = re.compile(r"^Students: (\S+)\nLecturer: (\S+)\n", re.MULTILINE)
        yield Room(server, *wait_until(lambda: printed.search(server.output()), "the two links").groups())


class Page:
    """Keeps the latest view and frame, and all that it has heard."""

    def __init__(self, room, role="phone", token=None, **hello):
        self.hello = room.hello(role, token) | hello
        connection = connect(room.socket, proxy=None, max_size=None, max_queue=None, close_timeout=1)
        self.socket = connection.__enter__()
        self.view = self.frame = self.closed = None
        self.heard, self._ids = [], itertools.count()
        self.socket.send(json.dumps(self.hello))
        self.receive()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.socket.close()

    def receive(self):
        news = json.loads(self.socket.recv(PATIENCE_S))
        self.heard.append(news)
        for part in news.keys() & {"view", "frame", "closed"}:
            setattr(self, part, news[part])
        return news

    def send(self, do, **fields):
        """The answer. As the real pages do, it names the screen, question and round that it sees."""
        seen = {part: self.view.get(part, {}).get("number") for part in ("poll", "round")}
        message = {"do": do, "id": f"{self.hello['tab']}-{next(self._ids)}", "stage": self.view.get("stage")}
        self.socket.send(json.dumps(message | seen | fields))
        while not {"ack", "closed"} & (news := self.receive()).keys():
            pass
        return news

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, f"still at {self.view}"
            self.receive()
        return self

    def reaches(self, phase):
        return self.until(lambda: self.view["phase"] == phase)
