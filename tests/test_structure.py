import ast
import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import pytest
from traitlets import TraitType

import lanegame
from lanegame.cli import main
from tests.seeded import DATA

ROOT = Path(lanegame.__file__).parent
DIRECTLY_BELOW = {
    "games": [],
    "traffic": ["games"],
    "files": ["traffic"],
    "experiments": ["traffic"],
    "plots": ["experiments"],
    "widgets": ["plots", "files"],
    "lessons": ["widgets"],
    "server": ["widgets"],
    "cli": ["lessons", "server"],
}


def may_import(package):
    return {package}.union(*map(may_import, DIRECTLY_BELOW[package]))


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert getattr(node, "level", 0) < 2, f"{path} hides a package behind a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "lanegame" and name[1][0] != "_")


@pytest.mark.parametrize("package", sorted(path.parent.name for path in ROOT.glob("*/__init__.py")))
def test_imports_go_one_way(package):
    for path in (ROOT / package).glob("*.py"):
        assert set(imported_packages(path)) <= may_import(package), path


def test_a_game_loads_nothing_heavy():
    code = "import sys, lanegame as lg; lg.LaneChangeGame.paper_example().tu(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "pandas", "scipy", "plotly", "ipywidgets"} & set(loaded.split())


def public_names():
    """Every export, each of our classes' members, each parameter, and each flag of the command."""

    def described(name, thing):
        yield name
        if callable(thing) and getattr(thing, "__module__", "").startswith("lanegame"):
            parameters = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing).parameters
            yield from (
                f"{name}({parameter})"
                for parameter in parameters
                if parameter[0] != "_" and parameter != "self"
            )
            for member in vars(thing) if inspect.isclass(thing) else ():
                if member[0] != "_" and not isinstance(getattr(thing, member), TraitType):
                    yield from described(f"{name}.{member}", getattr(thing, member))

    yield from (f"lg.{name}" for name in lanegame.__all__)
    for package in "games", "traffic", "files", "experiments", "plots", "widgets", "lessons":
        module = importlib.import_module(f"lanegame.{package}")
        for name in module.__all__:
            yield from described(f"lg.{package}.{name}", getattr(module, name))
    for name, command in main.commands.items():
        yield from (f"lanegame {name} {option}" for parameter in command.params for option in parameter.opts)


def test_what_was_public_stays_and_nothing_becomes_public_by_accident():
    """To publish something, add its line to the list. No line may ever be taken out."""
    assert set(public_names()) == set((DATA / "public_names.txt").read_text().splitlines())
