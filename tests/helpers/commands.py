"""Runs the command line as a user does."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "circuitsat"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "TERM": "xterm"}
ENVIRONMENT["PYTHONWARNINGS"] = "error:a Result is true"


def circuitsat(*words, prelude=None, **options):
    """The finished process, with its output as text. ``input`` is bytes.

    ``prelude`` is a line for the shell that starts it. Python may not run in a fork of the tests,
    which can have JAX's threads.
    """
    shell = [] if prelude is None else ["sh", "-c", f'{prelude}; exec "$@"', "sh"]
    command = [*shell, *COMMAND, *map(str, words)]
    done = subprocess.run(command, capture_output=True, env=ENVIRONMENT, timeout=300, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def start(*words, extra_environment=None, **options):
    """A running process in a session of its own, so that its workers can be found."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*COMMAND, *map(str, words)]
    environment = ENVIRONMENT | (extra_environment or {})
    return subprocess.Popen(command, env=environment, start_new_session=True, **streams | options)


def session_members(leader):
    """The living processes of a session other than its leader."""
    members = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, session, *_ = status.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        if int(session) == leader != int(status.parent.name) and state != "Z":
            members.append(int(status.parent.name))
    return sorted(members)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
