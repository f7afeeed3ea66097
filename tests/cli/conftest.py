import pytest

from circuitsat.cli.main import main


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Runs a command in this process, in an empty folder: its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([*map(str, words)]), *capfd.readouterr())
