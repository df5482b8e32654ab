from pathlib import Path

from hypothesis import HealthCheck, settings

DATA = Path(__file__).parent / "data"


def examples(count):
    """Hypothesis settings under which every run tries the same cases."""
    return settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
