"""The names of `sweeps` that were released as part of this package."""

from lanegame.sweeps.axes import sweep
from lanegame.sweeps.cache import cache_folder, clear_cache

__all__ = ["cache_folder", "clear_cache", "sweep"]
