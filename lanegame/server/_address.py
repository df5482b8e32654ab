"""Where the server listens, and how it tells the room."""

import errno
import socket
import sys
import webbrowser
from contextlib import suppress

import psutil
import segno
from tornado.netutil import bind_sockets

from lanegame.server._settings import DEFAULT_PORT, Settings

_EVERY_ADDRESS = ("0.0.0.0", "::", "")
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vmware", "vbox", "tun", "utun")


def listen(settings: Settings) -> list[socket.socket]:
    """A port that was asked for must be free, since a proxy may rely on it. The default one moves on."""
    ports = range(DEFAULT_PORT, DEFAULT_PORT + 50) if settings.port is None else [settings.port]
    for port in ports:
        try:
            return bind_sockets(port, settings.ip)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise OSError(f"cannot listen on {settings.ip} port {port}: {error.strerror}") from error
    raise OSError(f"port {ports[0]} is in use; choose another with --port")


def _network_addresses() -> list[str]:
    """This machine's IPv4 addresses, the one that a room most likely reaches first."""
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    interfaces = psutil.net_if_addrs()
    return [
        entry.address
        for name in sorted(interfaces, key=lambda name: name.lower().startswith(_VIRTUAL))
        for entry in interfaces[name]
        if name in up
        and entry.family == socket.AF_INET
        and not entry.address.startswith(("127.", "169.254."))
    ]


def links(settings: Settings, port: int) -> tuple[str, list[str]]:
    """The link for this machine, and the links for the room."""
    query = f"?token={settings.token}" if settings.token else ""

    def link(host: str) -> str:
        return f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.prefix}{query}"

    everywhere = settings.ip in _EVERY_ADDRESS
    own = link(("::1" if settings.ip == "::" else "127.0.0.1") if everywhere else settings.ip)
    if settings.public_url:
        return own, [f"{settings.public_url.rstrip('/')}/{query}"]
    if settings.ip == "::":  # IPv6 only, where a name is easier to find and to type than an address
        return own, [link(socket.gethostname())]
    if everywhere:
        return own, [link(address) for address in _network_addresses()]
    return own, [own] if settings.classroom else []


def announce(settings: Settings, own: str, room: list[str]) -> None:
    print(f"lanegame is running at {own}")
    if room:
        print(f"\nFor the room, up to {settings.max_kernels} pages at once:")
        print(*(f"    {link}" for link in room), sep="\n", end="\n\n")
        with suppress(UnicodeEncodeError):  # a terminal without block characters has the link
            segno.make_qr(room[0]).terminal(sys.stdout, compact=True, border=2)
    elif settings.classroom:
        print("This machine is on no network, so nobody else can reach it.")
    print("Press Ctrl-C to stop.", flush=True)


def open_in_browser(link: str) -> None:
    with suppress(webbrowser.Error):
        # A text browser cannot show the page, and would take over the terminal.
        text_browsers = ("www-browser", "links", "elinks", "lynx", "w3m")
        if getattr(webbrowser.get(), "name", "") not in text_browsers and webbrowser.open(link):
            return
    print("No browser could be opened: paste the link into one.", flush=True)
