"""Importing this module does, ahead of time, the slow work that every kernel needs.

Where kernels are forked it is done once, and they share the memory.
"""

import gc
import importlib
import signal
import sys
from contextlib import suppress

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this process

# Optional and slow to import: a debugger, a completer, and a grammar that jsonschema would load.
sys.modules.update(dict.fromkeys(["debugpy", "jedi", "rfc3987_syntax"]))  # type: ignore[arg-type]

for _module in ("lanegame.server._ipykernel", "ipykernel.debugger", "anywidget", "pandas"):
    importlib.import_module(_module)

# A fault here will happen again in the notebook, whose page shows it.
with suppress(Exception):
    importlib.import_module("lanegame.traffic").warm_up()
with suppress(Exception):
    importlib.import_module("lanegame.widgets").dashboard  # noqa: B018

gc.freeze()  # or the collector would write to every shared page, and so copy it
