"""Everyone who opens a lesson asks for the same seeded runs, so one kernel makes each and the rest read it.

Imported only in kernels. Sharing lasts while a lesson's cells run; what a visitor then changes is their own.
"""

import functools
import hashlib
import importlib
import pickle
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

# Slow functions whose result depends on their arguments alone, by the module in which lessons find them.
SHARED = {
    "lanegame": ["compare", "simulate", "sweep"],
    "lanegame.experiments": [
        "best_response_rounds",
        "cheating_in_one_game",
        "cheating_on_the_road",
        "compare_rules",
        "fit_detector",
        "model_diagram",
        "shock_waves",
        "simulated_detector",
        "tournament",
    ],
}
_MOST_BYTES, _MOST_RESULTS = 5 * 10**6, 200  # a lesson that draws its seeds at random must not fill the disk
_PATIENCE_S = 600

_folder: Path | None = None


def begin(folder: str, words: Iterable[str]) -> None:
    """Share the functions that are among a lesson's words. The others need not even be imported."""
    global _folder
    _folder = Path(folder)
    for module_name, names in SHARED.items():
        for name in set(names).intersection(words):
            module = importlib.import_module(module_name)
            setattr(module, name, _shared(f"{module_name}.{name}", getattr(module, name)))


def end() -> None:
    global _folder
    _folder = None


def _shared(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        compute = functools.cache(lambda: function(*args, **kwargs))
        if path := _path_for((name, args, kwargs)):
            with suppress(sqlite3.Error):  # a full disk only costs time
                return _once(path, compute)
        return compute()

    return call


def _pickled(value: object) -> bytes | None:
    """None for what a notebook defines, which is pickled by its name and may differ between pages."""
    try:
        content = pickle.dumps(value)
    except Exception:
        return None
    return None if b"__main__" in content or len(content) > _MOST_BYTES else content


def _path_for(call: object) -> Path | None:
    if _folder is None or (key := _pickled(call)) is None:
        return None
    path = _folder / f"{hashlib.sha256(key).hexdigest()[:32]}.result"
    return path if path.exists() or len(list(_folder.glob("*.result"))) < _MOST_RESULTS else None


def _once(path: Path, compute: Callable[[], Any]) -> Any:
    """SQLite gives, on every system, a lock that ends with its holder and an all-or-nothing write."""
    with closing(sqlite3.connect(path, timeout=_PATIENCE_S)) as store:
        store.execute("PRAGMA synchronous = OFF")
        with store:
            store.execute("BEGIN IMMEDIATE")
            store.execute("CREATE TABLE IF NOT EXISTS result (content)")
            if not (row := store.execute("SELECT content FROM result").fetchone()):
                row = (_pickled(compute()),)
                store.execute("INSERT INTO result VALUES (?)", row)
    # The first page reads it back too: as the argument of a later call, it must pickle as the others' do.
    return compute() if row[0] is None else pickle.loads(row[0])
