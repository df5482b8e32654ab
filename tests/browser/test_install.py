"""Installed away from the checkout, the bare command serves the dashboard."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.browser import harness

ROOT = Path(__file__).parents[2]
UV = (sys.executable, "-m", "uv", "--offline", "--no-cache")

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX layout and shell")


def run(*command, **options):
    subprocess.run(command, check=True, **options)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository with the files as they are now, committed or not."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ["lanegame", "dashboards", "notebooks"]:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["pyproject.toml", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, copy)
    git = ("git", "-C", copy, "-c", "user.name=Test", "-c", "user.email=test@example.org")
    run(*git, "init", "-q")
    run(*git, "add", ".")
    run(*git, "commit", "-q", "--no-gpg-sign", "-m", "Copy")
    return copy


def install(source, repository, home):
    """Install in a new environment that borrows this one's dependencies. Returns the package's folder."""
    python = ("--python", home / "env" / "bin" / "python", "--no-build-isolation")
    run(*UV, "venv", "--clear", "--python", sys.executable, home / "env")
    (packages,) = (home / "env").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    requirement = f"git+{repository.as_uri()}"
    if source == "wheel":
        run(*UV, "build", *python, "--wheel", "--out-dir", home, repository)
        (requirement,) = home.glob("*.whl")
    run(*UV, "pip", "install", *python, "--no-deps", requirement)
    return packages / "lanegame"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_command_serves_the_dashboard(source, repository, tmp_path, page):
    home = repository.with_name("installed")  # the same for both, so that numba may compile only once
    package = install(source, repository, home)
    # As good as read-only, even for root: nothing can be cached where a file has the folder's name.
    for module in list(package.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    before = set(package.rglob("*"))

    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{tmp_path}/opened"\n')
    browser.chmod(0o755)
    (tmp_path / "pandas.py").write_text("raise SystemExit('a file in the current folder was imported')")
    env = {
        "BROWSER": str(browser),
        "JUPYTER_PATH": str(Path(sys.prefix, "share", "jupyter")),
        "PYTHONPATH": "",
        "XDG_CACHE_HOME": str(home / "cache"),
    }
    command = home / "env" / "bin" / "lanegame"
    with harness.running([command], env=env, cwd=tmp_path) as server:
        opened = tmp_path / "opened"
        assert (
            harness.wait_until(lambda: opened.exists() and opened.read_text().strip(), "a browser")
            == server.url
        )
        page.goto(server.url)
        page.locator(".lg-app").wait_for()
        lessons = page.evaluate("lanegame.lessons.length")
        page.goto("about:blank")
    assert set(package.rglob("*")) == before

    run(command, "lessons", "course", "--no-launch", cwd=tmp_path, env={**os.environ, **env})
    originals = len(list((ROOT / "notebooks").glob("*.ipynb")))
    assert lessons == len(list((tmp_path / "course").glob("*.ipynb"))) == originals
