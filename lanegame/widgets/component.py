"""What all our browser-side widgets share: their messages, errors and downloads."""

import traceback
from typing import Any

import anywidget
import traitlets


def explain(error: Exception) -> str:
    """A refusal as it is. Anything else is our fault, and says so."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    return "lanegame made a mistake: " + traceback.format_exception_only(error)[-1].strip()


class Component(anywidget.AnyWidget):
    """A message {"do": "x", ...} from the browser calls `self._on_x(...)`.

    Whatever that raises lands in `error`, which the widget shows: Voila has nowhere else to show it.
    """

    error = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._dispatch)

    def download(self, filename: str, data: bytes) -> None:
        self.send({"do": "download", "filename": filename}, [data])

    def _dispatch(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        arguments = {key: value for key, value in message.items() if key != "do"}
        if buffers:
            arguments["data"] = bytes(buffers[0])
        try:
            getattr(self, f"_on_{message['do']}")(**arguments)
        except Exception as error:
            self.error = explain(error)
