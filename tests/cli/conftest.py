import signal

import pytest

from circuitsat.cli.main import main


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Runs a command in this process, in an empty folder: its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)
    numbers = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM
    handlers = {number: signal.getsignal(number) for number in numbers}
    yield lambda *words: (main([*map(str, words)]), *capfd.readouterr())
    for number, handler in handlers.items():
        signal.signal(number, handler)
