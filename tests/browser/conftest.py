import os
from contextlib import ExitStack

import pytest

from tests.browser import harness


@pytest.fixture(scope="session")
def server():
    with harness.serve() as server:
        yield server


@pytest.fixture(scope="session")
def browser():
    launch = harness.firefox if os.environ.get("LANEGAME_TEST_FIREFOX") else harness.chromium
    with ExitStack() as stack:
        try:
            browser = stack.enter_context(launch())
        except harness.NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield browser


@pytest.fixture
def page(browser):
    with harness.watched_page(browser) as page:
        yield page


@pytest.fixture
def run_in_lab(page):
    """`run_in_lab(path)` opens that notebook in JupyterLab, in `page`, and runs all its cells."""
    with ExitStack() as stack:

        def run(notebook):
            lab = stack.enter_context(harness.jupyterlab(notebook.parent))
            stack.callback(page.goto, "about:blank")  # or the page would complain when the server stops
            harness.run_notebook(page, lab, notebook.name)

        yield run
