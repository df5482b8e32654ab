"""A figure in words, for an exported or reopened notebook, where its widget cannot run."""

import html
import json
import re
from typing import Any

from IPython.display import display


def in_words(figure_json: str) -> str:
    layout = json.loads(figure_json or "{}").get("layout", {})
    title, meta = layout.get("title", ""), layout.get("meta")
    title = html.unescape(re.sub("<.*?>", "", title.get("text", "") if isinstance(title, dict) else title))
    caption = meta.get("caption", "") if isinstance(meta, dict) else ""
    lines = f"Figure: {title}" if title else "Figure", caption, "(Run the notebook to draw it.)"
    return "\n".join(filter(None, map(str, lines)))


def display_with_words(bundle: dict[str, Any]) -> None:
    """The words are a second output, since JupyterLab shows only an error for a widget that has gone.

    plot.css hides them beside a live plot.
    """
    words = f'<p class="lg-stand-in">{html.escape(bundle["text/plain"])}</p>'.replace("\n", "<br>")
    display(bundle | {"text/html": "<span></span>"}, raw=True)
    display({"text/html": words.replace("$", "<span>$</span>")}, raw=True)  # or two would make a formula
