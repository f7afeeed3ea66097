"""Closed pipes, full disks and signals at awkward moments."""

import os
import resource
import signal
import subprocess
import sys

import pytest

from tests.helpers.commands import ENVIRONMENT, circuitsat, session_members, start, wait_until
from tests.helpers.machines import EXAMPLES, pigeonhole

BUGGY = EXAMPLES / "bmc.aag"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and /proc")


def test_a_closed_pipe_is_one_line_and_the_witness_is_still_written(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    process = start("pipeline", BUGGY, "-q", "--witness", tmp_path / "bug.aiw", stdout=writing)
    os.close(writing)
    assert process.communicate()[1] == "circuitsat: cannot write to standard output: Broken pipe\n"
    assert process.returncode == 1
    assert (tmp_path / "bug.aiw").read_text().startswith("1\nb0\n")


@pytest.mark.parametrize("flag", ["--witness", "--json", "--vcd"])
def test_a_full_device_does_not_lose_the_answer(flag):
    done = circuitsat("pipeline", BUGGY, "-q", flag, "/dev/full")
    assert (done.returncode, done.stdout[:5]) == (1, "1\nb0\n")
    assert done.stderr == "circuitsat: /dev/full: cannot write: No space left on device\n"


def test_a_write_that_fails_midway_keeps_the_old_file(tmp_path):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    (tmp_path / "out.cnf").write_text("old")
    done = circuitsat("convert", BUGGY, tmp_path / "out.cnf", "--bound", 3, preexec_fn=small_files)
    assert done.returncode == 1
    assert "out.cnf: cannot write" in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.cnf": "old"}


def test_a_closed_standard_error_does_not_matter():
    done = circuitsat("pipeline", BUGGY, prelude="exec 2>&-")
    assert (done.returncode, done.stdout[:5]) == (10, "1\nb0\n")


def test_a_redirected_input_is_not_overwritten(tmp_path):
    (tmp_path / "in.cnf").write_bytes(pigeonhole(2))
    with open(tmp_path / "in.cnf") as source:
        done = circuitsat("pipeline", "-", "--witness", tmp_path / "in.cnf", stdin=source)
    assert (done.returncode, (tmp_path / "in.cnf").read_bytes()) == (2, pigeonhole(2))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_write_leaves_no_file(tmp_path, number):
    script = (
        "import os, time; from circuitsat.cli.main import run\n"
        f"os.replace = lambda *_: (os.kill(os.getpid(), {int(number)}), time.sleep(60))\nrun()"
    )
    command = [sys.executable, "-B", "-c", script, "convert", BUGGY, tmp_path / "out.aig"]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (128 + number, "circuitsat: interrupted\n")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_removes_the_unfinished_proof(tmp_path, monkeypatch, number):
    (tmp_path / "hard.cnf").write_bytes(pigeonhole(16))
    monkeypatch.setitem(ENVIRONMENT, "TMPDIR", str(tmp_path))
    process = start("pipeline", "hard.cnf", "--proof", "hard.drat", cwd=tmp_path)
    wait_until(lambda: session_members(process.pid))
    assert len(list(tmp_path.iterdir())) > 1
    process.send_signal(number)
    assert process.communicate()[0] == "s UNKNOWN\n"
    assert [path.name for path in tmp_path.iterdir()] == ["hard.cnf"]


def test_a_stage_that_raises_is_reported_and_the_others_go_on():
    script = (
        "from circuitsat.engines.simulate.search import Simulation\n"
        "from circuitsat.cli.main import run\nSimulation.run = lambda *_: 1 / 0\nrun()"
    )
    words = ["pipeline", "-", "-q", "--jobs", "1", "--engines", "simulate,cdcl"]
    options = {"env": ENVIRONMENT, "capture_output": True, "input": pigeonhole(3)}
    done = subprocess.run([sys.executable, "-c", script, *words], **options)
    assert (done.returncode, done.stdout) == (20, b"s UNSATISFIABLE\n")
    assert b"(simulate) failed: ZeroDivisionError" in done.stderr
