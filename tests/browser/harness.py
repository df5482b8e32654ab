"""Real servers and a real browser, as context managers for tests, benchmarks and scratch scripts.

with serve() as server, chromium() as browser, watched_page(browser) as page:
    page.goto(server.url)
"""

import itertools
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

PATIENCE_S = 90
LANEGAME = (sys.executable, "-m", "lanegame")
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class NoBrowserError(RuntimeError):
    pass


@dataclass(frozen=True)
class Server:
    url: str  # ends in a slash
    token: str | None
    process: subprocess.Popen
    log: Path

    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    def processes(self):
        """The server and everything it has started."""
        root = psutil.Process(self.process.pid)
        return [root, *root.children(recursive=True)]


def wait_until(condition, what, seconds=PATIENCE_S):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.05)
    return value


@contextmanager
def running(command, *, env=None, **popen_options):
    """Run a command that prints its address, until the block ends. `env` adds to the environment."""
    with tempfile.TemporaryDirectory(prefix="lanegame-test-") as scratch:
        log = Path(scratch, "log.txt")
        with log.open("wb") as stream:
            process = subprocess.Popen(
                [str(part) for part in command],
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PYTHONUTF8": "1", **(env or {})},
                **popen_options,
            )

        def address():
            text = log.read_text(encoding="utf-8", errors="replace")
            if process.poll() is not None:
                raise RuntimeError(f"{command} stopped:\n{text}")
            return re.search(r"(http://[\w.]+:[1-9]\d*/[^\s?]*)(?:\?token=(\S+))?\s", text)

        try:
            url, token = wait_until(address, f"the address of {command}", 3 * PATIENCE_S).groups()
            yield Server(url.removesuffix("lab"), token, process, log)
        finally:
            _stop(process)


def _stop(process):
    if process.poll() is not None:
        return
    family = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(15)
    for survivor in [process, *family]:
        with suppress(psutil.NoSuchProcess):
            survivor.kill()
    process.wait()


def serve(*options, env=None):
    """`lanegame serve` on a free loopback port."""
    return running([*LANEGAME, "serve", "--no-browser", "--port", "0", *options], env=env)


def fetch(url, headers=None, method="GET", patience_s=PATIENCE_S):
    """The response, whatever its status, and past any proxy that the environment names."""
    request = urllib.request.Request(url, headers=headers or {}, method=method)
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=patience_s)
    except urllib.error.HTTPError as error:
        return error


class Visitor:
    """A page without a browser: its HTML, and its kernel's websocket in the format that browsers use."""

    PARTS = ("header", "parent_header", "metadata", "content")

    def __init__(self, html, socket):
        self.html = html
        self.socket = socket

    def send(self, kind, content, buffers=(), channel="shell", metadata=None):
        """Send a Jupyter message and return its id."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "visitor", "version": "5.3"}
        fields = [json.dumps(field).encode() for field in (header, {}, metadata or {}, content)]
        parts = [channel.encode(), *fields, *buffers]
        offsets = list(itertools.accumulate(map(len, parts), initial=8 * (len(parts) + 2)))
        self.socket.send(struct.pack(f"<{len(offsets) + 1}Q", len(offsets), *offsets) + b"".join(parts))
        return header["msg_id"]

    def receive(self):
        data = self.socket.recv(PATIENCE_S)
        offsets = struct.unpack_from(f"<{int.from_bytes(data[:8], 'little')}Q", data, 8)
        _, *parts = (data[start:end] for start, end in itertools.pairwise(offsets))
        return {**dict(zip(self.PARTS, map(json.loads, parts), strict=False)), "buffers": parts[4:]}

    def ask(self, kind, content, buffers=()):
        """Send a message, and return all that arrives until the kernel has dealt with it."""
        request, answers = self.send(kind, content, buffers), []
        while True:
            answer = self.receive()
            done = answer["content"].get("execution_state") == "idle"
            if done and answer["parent_header"].get("msg_id") == request:
                return answers
            answers.append(answer)

    def widgets(self):
        """The state of every widget, by the id of its comm."""
        comm = {"comm_id": uuid.uuid4().hex}
        self.send(
            "comm_open", {**comm, "target_name": "jupyter.widget.control"}, metadata={"version": "1.0.0"}
        )
        for answer in self.ask("comm_msg", {**comm, "data": {"method": "request_states"}}):
            if states := answer["content"].get("data", {}).get("states"):
                return {comm_id: model["state"] for comm_id, model in states.items()}
        return {}


def kernel_address(server, html):
    """The websocket address of the kernel that a page was given."""
    kernel_id = re.search(r'"kernelId": "([\w-]+)"', html)[1]
    return f"ws{server.url.removeprefix('http')}api/kernels/{kernel_id}/channels"


@contextmanager
def attend(server, html):
    """Connect to the kernel of a page that has been fetched."""
    with connect(
        kernel_address(server, html) + (f"?token={server.token}" if server.token else ""),
        subprotocols=["v1.kernel.websocket.jupyter.org"],
        compression=None,
        max_size=None,
        proxy=None,
    ) as socket:
        yield Visitor(html, socket)


def page_address(server, path=""):
    token = f"{'&' if '?' in path else '?'}token={server.token}" if server.token else ""
    return server.url + path + token


def visit(server, path=""):
    """Ask for a page, such as "?tab=road" or "lessons/01_name", and connect to its kernel."""
    return attend(server, fetch(page_address(server, path)).read().decode())


def isolated_jupyter(home):
    """Environment variables that keep Jupyter and IPython away from the user's own settings."""
    names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    return {name: str(Path(home, name.lower())) for name in names}


@contextmanager
def jupyterlab(folder):
    """JupyterLab on `folder`, on a free loopback port, making no request to the internet."""
    with tempfile.TemporaryDirectory(prefix="lanegame-lab-") as home:
        env = isolated_jupyter(home)
        settings = Path(env["JUPYTER_CONFIG_DIR"], "lab", "user-settings", "@jupyterlab")
        for name, values in {
            "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
            "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
        }.items():
            path = settings / f"{name}.jupyterlab-settings"
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(values))
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--expose-app-in-browser"),
            *("--ip=127.0.0.1", "--port=0", f"--ServerApp.root_dir={folder}"),
            "--LabApp.extension_manager=readonly",
        ]
        with running(command, env=env) as lab:
            wait_until(lambda: _answers(lab.url), "JupyterLab, which prints its address before it listens")
            yield lab


def _answers(url):
    with suppress(urllib.error.URLError):
        return fetch(url + "api").status == 200
    return False


def run_notebook(page, lab, name):
    """Open a notebook of `jupyterlab(folder)`, run all its cells and wait for the last to finish."""
    workspace = os.urandom(4).hex()
    page.goto(f"{lab.url}lab/workspaces/{workspace}/tree/{urllib.parse.quote(str(name))}?token={lab.token}")
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && !document.querySelector("#jupyterlab-splash");
        }"""
    )
    page.evaluate(
        """async () => {
            await jupyterapp.shell.currentWidget.sessionContext.session.kernel.info;
            await jupyterapp.commands.execute("notebook:run-all-cells");
        }"""
    )


@contextmanager
def chromium(*flags):
    """Headless Chromium: the one LANEGAME_CHROMIUM names, else one on PATH, else Playwright's own."""
    # The shell comes first: the full browser spends two seconds on the toolbar of each new page.
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    on_path = filter(None, map(shutil.which, names))
    executable = os.environ.get("LANEGAME_CHROMIUM") or next(on_path, None)
    with sync_playwright() as playwright:
        if not (executable or Path(playwright.chromium.executable_path).exists()):
            raise NoBrowserError(
                "no Chromium found: install it, run `playwright install chromium`, "
                "or set LANEGAME_CHROMIUM to its path"
            )
        browser = playwright.chromium.launch(executable_path=executable, args=[*CHROMIUM_FLAGS, *flags])
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def firefox():
    """The Firefox on PATH, over WebDriver BiDi, which needs no special build of it."""
    executable = shutil.which("firefox-esr") or shutil.which("firefox")
    if not executable:
        raise NoBrowserError("no Firefox found on PATH")
    with (
        sync_playwright() as playwright,
        playwright.firefox.launch(channel="moz-firefox", executable_path=executable) as browser,
    ):
        yield browser


@contextmanager
def visitor(browser, **options):
    """A browser context, at 1366x768 unless told otherwise."""
    context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options})
    context.set_default_timeout(PATIENCE_S * 1000 / 2)
    try:
        yield context
    finally:
        with suppress(PlaywrightError):
            context.close()


@contextmanager
def watched_page(browser, **context_options):
    """A new visitor's page, with nothing cached."""
    with visitor(browser, **context_options) as context, watched(context.new_page()) as page:
        yield page


@contextmanager
def watched(page):
    """Ends in an AssertionError if anything went wrong in the page.

    That is a console error, an uncaught exception, or a request to another origin than the address bar's.
    They gather in `page.problems`, which a test that provokes one should check and clear.
    """
    page.problems = problems = []

    def check_origin(url):
        target, home = urllib.parse.urlsplit(url), urllib.parse.urlsplit(page.url)
        if target.netloc and target.netloc != home.netloc:
            problems.append(f"request to another origin: {url}")

    def on_request(request):
        if not (request.is_navigation_request() and request.frame == page.main_frame):
            check_origin(request.url)

    def on_console(message):
        if message.type == "error":
            problems.append(f"console: {message.text} ({message.location.get('url')})")

    page.on("request", on_request)
    page.on("websocket", lambda socket: check_origin(socket.url))
    page.on("console", on_console)
    page.on("pageerror", lambda error: problems.append(f"exception: {error.stack or error}"))
    yield page
    assert not problems, "\n".join(problems)
