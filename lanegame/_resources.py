"""Where the dashboard and the lessons are: inside an installed package, beside a checked-out one."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

DASHBOARDS = _ROOT / "dashboards"
NOTEBOOKS = _ROOT / "notebooks"
