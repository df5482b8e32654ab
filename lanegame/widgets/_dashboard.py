"""`lg.widgets.dashboard` is a released name, so it stays here, although the app is built on this package."""

import os
from typing import Any


def dashboard(link: str | None = None) -> Any:
    """The whole dashboard, set up by a link or its query part. Under Voila, that is the page's own."""
    from lanegame.dashboard.app import App

    return App(os.environ.get("QUERY_STRING", "") if link is None else link).view
