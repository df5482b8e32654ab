import pytest


@pytest.fixture(autouse=True, scope="session")
def temporary_cache(tmp_path_factory):
    """No test, nor any process that a test starts, touches the user's cache of finished runs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LANEGAME_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
