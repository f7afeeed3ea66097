import pytest

from tests.released.stored import restore


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a copy of the fixtures as if they had been written there."""
    monkeypatch.chdir(restore(tmp_path))
    return tmp_path
