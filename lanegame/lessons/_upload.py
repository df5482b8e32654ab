"""A file button for lessons. That of ipywidgets sends even a file so huge that it breaks the connection."""

import ipywidgets

from lanegame.widgets.form.fields import Upload
from lanegame.widgets.form.form import Form


class _FileButton(Form, ipywidgets.ValueWidget):  # type: ignore[misc]
    description = "file"  # `interact` asks for one

    def __init__(self, label: str) -> None:
        super().__init__([Upload("file", label, self._keep)], {}, lambda: None)
        self.value: dict[str, bytes] = {}

    def _keep(self, name: str, content: bytes) -> None:
        self.value = {name: content}


def upload(label: str) -> _FileButton:
    """A control for `interact`. Its value maps the chosen file's name to its content, of 10 MB at most."""
    return _FileButton(label)
