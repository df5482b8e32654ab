"""The dashboard and the lessons as Voila pages."""

import asyncio
import re
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from jupyter_server.services.contents.filemanager import FileContentsManager
from jupyterlab_pygments import JupyterStyle
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter
from tornado import web
from traitlets.config import Config
from voila.exporter import VoilaExporter

from lanegame._resources import DASHBOARDS
from lanegame.server._access import Guarded, Refusal
from lanegame.server._assets import PLOTLY, TEMPLATE, Assets, theme_css
from lanegame.server._kernels import Kernel
from lanegame.server._settings import Settings


@dataclass(frozen=True)
class Page:
    title: str
    url: str
    folder: Path
    notebook: NotebookNode


def _read(path: Path, url: str) -> Page:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook that can be read") from error
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^#+ +(.+)", text, re.MULTILINE)
    return Page(heading[1].strip() if heading else path.stem, url, path.parent.resolve(), notebook)


def _exporter(template: str, folder: Path) -> VoilaExporter:
    return VoilaExporter(
        template_paths=[str(TEMPLATE)],
        template_file=template,
        contents_manager=FileContentsManager(root_dir=str(folder.resolve())),  # for pictures in the text
        config=Config(
            ClearOutputPreprocessor={"enabled": True}, CSSHTMLHeaderPreprocessor={"enabled": False}
        ),
    )


class Pages:
    """Everything that is the same for all visitors is worked out once."""

    def __init__(self, settings: Settings, assets: Assets) -> None:
        self.app = _read(DASHBOARDS / "app.ipynb", settings.prefix)
        self.lessons = {
            path.stem: _read(path, f"{settings.prefix}lessons/{quote(path.stem)}")
            for path in sorted(settings.lessons.glob("[!.]*.ipynb"))
        }
        self._app_exporter = _exporter("app.html.j2", DASHBOARDS)
        self._lesson_exporter = _exporter("lesson.html.j2", settings.lessons)
        self._assets = assets
        self._settings = settings
        self._context = {
            "static": assets.url,
            "home": settings.prefix,
            "theme_css": theme_css(),
            "code_css": HtmlFormatter(style=JupyterStyle).get_style_defs(".highlight"),
            "lessons": list(self.lessons.values()),
            "lanegame": {
                "plotlyUrl": f"{assets.url}/{PLOTLY}",
                "homeUrl": settings.prefix,
                "lessons": [{"title": page.title, "url": page.url} for page in self.lessons.values()],
                "token": settings.token,
            },
        }

    async def render(self, page: Page, kernel: Kernel, query: str) -> AsyncIterator[str]:
        page_config = {
            "baseUrl": self._settings.prefix,
            "kernelId": kernel.id,
            "fullStaticUrl": f"{self._assets.url}/voila",
            "fullLabextensionsUrl": self._assets.url,
            "federated_extensions": self._assets.extensions,
            "fullMathjaxUrl": None,  # both None: Voila's own MathJax, not one from the internet
            "mathjaxConfig": None,
        }
        context: dict[str, Any] = {
            **self._context,
            "page": page,
            "cell_generator": lambda notebook: kernel.run(notebook, page.folder, query),
        }
        exporter = self._app_exporter if page is self.app else self._lesson_exporter
        async for html, _ in exporter.generate_from_notebook_node(
            page.notebook, extra_context=context, page_config=page_config
        ):
            yield html


class PageHandler(Guarded):
    _kernel: Kernel | None = None
    _gone = False

    def initialize(self, pages: Pages) -> None:
        self._pages = pages

    def _find(self, lesson: str | None) -> Page:
        page = self._pages.app if lesson is None else self._pages.lessons.get(lesson)
        if page is None:
            raise web.HTTPError(404)
        return page

    def head(self, lesson: str | None = None) -> None:
        """For health checks and link previews, which should cost no kernel."""
        self._find(lesson)

    async def get(self, lesson: str | None = None) -> None:
        page, kernels, settings = self._find(lesson), self.site.kernels, self.site.settings
        if kernels.full:
            await asyncio.sleep(0.3)  # on a reload, the old page's goodbye may be just behind
        if kernels.full:
            raise Refusal(
                503,
                "The class is full",
                f"This server runs at most {settings.max_kernels} pages at once. "
                "Close any other tab in which you have it open, then try again.",
            )
        if self._gone:
            return
        kernel = self._kernel = kernels.take()
        self.set_header("X-Accel-Buffering", "no")  # nginx would hold back the loading screen
        try:
            await self._stream(self._pages.render(page, kernel, self.query))
        finally:
            kernel.deadline = time.monotonic() + settings.grace_s

    async def _stream(self, pieces: AsyncIterator[str]) -> None:
        """Send what there is whenever the template has to wait for the kernel."""
        loop, pending = asyncio.get_running_loop(), None
        try:
            async for html in pieces:
                self.write(html)
                if pending:
                    pending.cancel()
                pending = loop.call_soon(self.flush)
        finally:
            if pending:
                pending.cancel()

    def on_connection_close(self) -> None:
        self._gone = True
        if self._kernel:
            self.site.kernels.release(self._kernel.id)
