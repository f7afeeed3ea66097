import json
import os
import pty
import signal
import sys

import pytest

from tests.helpers.commands import circuitsat, session_members, start, wait_until
from tests.helpers.machines import EXAMPLES, pigeonhole

BUGGY = EXAMPLES / "bmc.aag"
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard.cnf").write_bytes(pigeonhole(16))
    return tmp_path / "hard.cnf"


def test_the_main_job_prints_a_witness_and_a_report(tmp_path):
    witness, report = tmp_path / "bug.aiw", tmp_path / "report.json"
    done = circuitsat("pipeline", BUGGY, "--bound", 12, "--witness", witness, "--json", report)
    lines = done.stdout.splitlines()
    assert (done.returncode, lines[:2], lines[-1], len(lines)) == (10, ["1", "b0"], ".", 4 + 13)
    assert witness.read_text() == done.stdout
    assert "word_corrupted) fails in frame 12" in done.stderr.splitlines()[-1]
    assert "\x1b" not in done.stderr
    fields = json.loads(report.read_text())
    assert [fields[key] for key in ("schema", "status", "depth", "cost")] == [1, "sat", 12, None]
    assert fields["engine"] in {stage["name"].split("-")[0] for stage in fields["stages"]}
    assert all({"name", "seconds", "stats"} <= stage.keys() for stage in fields["stages"])


@pytest.mark.parametrize(
    ("words", "code", "answer"),
    [
        ((BUGGY, "--bound", 5), 0, "2\nb0\n.\n"),
        ((BUGGY, "--bound", 5, "--expect", "sat,unsat"), 3, "2\nb0\n.\n"),
        ((EXAMPLES / "bmc_fixed.aag",), 20, "0\nb0\n.\n"),
        ((EXAMPLES / "bmc_fixed.aag", "--expect", "unsat", "--jobs", 1), 0, "0\nb0\n.\n"),
    ],
)
def test_exit_codes(words, code, answer):
    done = circuitsat("pipeline", "-q", *words)
    assert (done.returncode, done.stdout, done.stderr) == (code, answer, "")


@pytest.mark.parametrize(
    ("text", "words", "code", "answer"),
    [
        (b"p cnf 2 2\n1 0\n-1 -2 0\n", (), 10, "s SATISFIABLE\nv 1 -2 0\n"),
        (b"p cnf 1 2\n1 0\n-1 0\n", (), 20, "s UNSATISFIABLE\n"),
        (b"BC1.1\nASSIGN a & !b;\n", (), 10, "s SATISFIABLE\nv a !b\n"),
        (b"p cnf 1 3\n1 0\n1 0\n-1 0\n", ("--maxsat",), 30, "o 1\ns OPTIMUM FOUND\nv 1 0\n"),
        (b"p cnf 1 3\n1 0\n1 0\n-1 0\n", ("--tolerance", 1), 10, "s SATISFIABLE\nv 1 0\n"),
        (b"p cnf 1 4\n1 0\n1 0\n-1 0\n-1 0\n", ("--tolerance", 1), 20, "s UNSATISFIABLE\n"),
    ],
)
def test_answers_for_standard_input(text, words, code, answer):
    done = circuitsat("pipeline", "-", *words, input=text)
    assert (done.returncode, done.stdout.removeprefix("o 2\n")) == (code, answer)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (("missing.aig",), 1, "missing.aig"),
        ((BUGGY, "--set", "bcsls.nois=1"), 2, "did you mean 'bcsls.noise'?"),
        ((BUGGY, "--set", "bcsls.noise=2"), 2, "bcsls.noise must be a number from"),
        ((BUGGY, "--engines", "bcls"), 2, "did you mean 'bcsls'?"),
        ((BUGGY, "--recipe", "defualt"), 2, "did you mean 'default'?"),
        ((BUGGY, "--property", 4), 2, "there is no 4"),
        ((BUGGY, "--witness", BUGGY), 2, "must not overwrite an input"),
    ],
)
def test_an_error_is_one_line(words, code, message):
    done = circuitsat("pipeline", "-q", *words)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (code, "", 1)
    assert message in done.stderr


def test_an_unwritable_report_does_not_lose_the_answer():
    done = circuitsat("pipeline", BUGGY, "--json", "/dev/full")
    assert (done.returncode, done.stdout[:5]) == (1, "1\nb0\n")
    assert "/dev/full" in done.stderr.splitlines()[-1]


@needs_proc
def test_a_time_limit_ends_the_workers(hard):
    process = start("pipeline", hard, "--timeout", 0.5, "--jobs", 3)
    assert (process.communicate()[0], process.returncode) == ("s UNKNOWN\n", 0)
    assert not session_members(process.pid)


def test_a_time_limit_also_ends_a_wait_for_input():
    reading, writing = os.pipe()
    process = start("pipeline", "-", "--timeout", 0.2, stdin=reading)
    assert (process.communicate()[0], process.returncode) == ("s UNKNOWN\n", 0)
    os.close(reading)
    os.close(writing)


@needs_proc
@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_no_process(hard, number, code):
    process = start("pipeline", hard, "--jobs", 2)
    wait_until(lambda: len(session_members(process.pid)) == 2)
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    answer, messages = process.communicate()
    assert (process.returncode, answer) == (code, "" if code < 0 else "s UNKNOWN\n")
    assert "Traceback" not in messages
    wait_until(lambda: not session_members(process.pid))


@needs_proc
def test_the_run_survives_a_killed_worker_but_not_the_last(hard):
    process = start("pipeline", hard, "--jobs", 2, "-q")
    wait_until(lambda: len(session_members(process.pid)) == 2)
    first, second = session_members(process.pid)
    os.kill(first, signal.SIGKILL)
    assert "failed: killed by SIGKILL" in process.stderr.readline()
    assert session_members(process.pid) == [second]
    os.kill(second, signal.SIGKILL)
    assert "every worker failed" in process.stderr.read()
    assert (process.communicate()[0], process.returncode) == ("", 1)


def test_a_worker_over_the_memory_limit_is_stopped(hard):
    done = circuitsat("pipeline", hard, "--memory", 2)
    assert done.returncode == 1
    assert "exceeded the memory limit of 2 MB" in done.stderr


def test_a_terminal_gets_live_progress(hard):
    screen, terminal = pty.openpty()
    process = start("pipeline", hard, "--engines", "bcsls", "--jobs", 1, stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"A\x1b[J" not in shown or b"running" not in shown:
        shown += os.read(screen, 4096)
    process.terminate()
    assert b"bcsls" in shown
    assert process.communicate()[0] == "s UNKNOWN\n"
    os.close(screen)


def test_options_lists_every_engine_with_defaults():
    listing = circuitsat("options").stdout
    assert all(key in listing for key in ("pipeline.handoff=true", "bcsls.variant=propagate"))
