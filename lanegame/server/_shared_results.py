"""Everyone who opens a page asks for the same seeded runs, so one kernel makes each and the rest read it.

Imported only in kernels. Sharing lasts while its cells run; what a visitor then changes is their own.
"""

import functools
import hashlib
import importlib
import pickle
import sqlite3
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

_EXPERIMENTS = [
    "best_response_rounds",
    "cheating_in_one_game",
    "cheating_on_the_road",
    "compare_rules",
    "fit_detector",
    "model_diagram",
    "shock_waves",
    "simulated_detector",
    "tournament",
]
# Slow calls whose result depends on their arguments alone: the word in a notebook, and what it leads to.
SHARED = {
    **{name: ("lanegame", name) for name in ("compare", "simulate", "sweep")},
    **{name: ("lanegame.experiments", name) for name in _EXPERIMENTS},
    **dict.fromkeys(("LiveRoad", "dashboard"), ("lanegame.widgets.road._live_road", "LiveRun")),  # warm-ups
}
_MOST_BYTES, _MOST_IN_ALL = 10**7, 2 * 10**8  # random seeds, or many links, must not fill the disk
_PATIENCE_S = 600

_undo = ExitStack()


def begin(folder: str, words: Collection[str]) -> None:
    """Share the calls that are among a notebook's words. The others need not even be imported."""
    for module_name, name in {SHARED[word] for word in words if word in SHARED}:
        module = importlib.import_module(module_name)
        original = getattr(module, name)
        setattr(module, name, _shared(Path(folder), name, original))
        _undo.callback(setattr, module, name, original)


def end() -> None:
    _undo.close()


def _shared(folder: Path, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    ended: list[bool] = []  # a lesson may have imported this very wrapper
    _undo.callback(ended.append, True)

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        compute = functools.cache(lambda: function(*args, **kwargs))
        if not ended and (path := _path_for(folder, (name, args, kwargs))):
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


def _path_for(folder: Path, call: object) -> Path | None:
    if (key := _pickled(call)) is None:
        return None
    path = folder / f"{hashlib.sha256(key).hexdigest()[:32]}.result"
    if not path.exists():
        with suppress(OSError):  # another kernel is at it too
            _drop_the_oldest(folder)
    return path


def _drop_the_oldest(folder: Path) -> None:
    kept, total = {path: path.stat() for path in folder.glob("*.result")}, 0
    for path in sorted(kept, key=lambda path: -kept[path].st_mtime):
        total += kept[path].st_size
        if total > _MOST_IN_ALL:
            path.unlink()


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
