"""The limits of docs/formats.md, met by the command line under a cap on its address space."""

import gzip
import os
import sys
import time

import pytest

from circuitsat import solve
from circuitsat.formats.text.limits import MAX_IMPLIED
from circuitsat.workers.machine import resident_megabytes
from tests.helpers.commands import circuitsat
from tests.helpers.machines import EXAMPLES, counts_to

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
COUNTER = EXAMPLES / "bmc.aag"


def capped(*words, megabytes=600, **options):
    return circuitsat(*words, prelude=f"ulimit -v {megabytes << 10}; ulimit -t 60", **options)


def refusal(done):
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    return done.stderr


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"p cnf 4000000000000 1\n1 0\n", "limit of 268435455"),
        (b"aig 4000000000000 4000000000000 0 0 0\n", "limit of 268435455"),
        (b"p cnf 268435455 1\n1 0\n", "limit of 16777216 are unused"),
        (b"* #variable= 268435455 #constraint= 1\n+1 x1 >= 1 ;", "limit of 16777216 are unused"),
        (b"aig 268435455 268435455 0 1 0\n2\n", "limit of 16777216"),
        (b"9223372036854775808 1 0\nh 1 0\n", "limit"),
        (b"+1" + b"0" * 4000 + b" x1 >= 1 ;", "limit"),
    ],
    ids=lambda value: None if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_is_refused(data, cause):
    assert cause in refusal(capped("pipeline", "-", input=data))


def test_an_archive_is_refused_while_it_expands():
    archive = gzip.compress(b"p cnf 0 0") + gzip.compress(b" " * 2**20) * 400
    assert "expands past the limit" in refusal(capped("pipeline", "-", input=archive))


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"aag 268435455 1 0 1 0\n536870910\n536870910\n", 10),
        (b"p cnf %d 2\n%d 0\n-%d 0\n" % ((MAX_IMPLIED,) * 3), 20),
        (b"p cnf %d 3\nx 1 2 0\nx 2 3 0\nx 1 3 0\n" % MAX_IMPLIED, 20),
        (b"h 1 0\n5 -1 0\n3 %d 0\n" % MAX_IMPLIED, 30),
        (b"aig %d %d 0 1 0\n2\n" % (MAX_IMPLIED, MAX_IMPLIED), 10),
    ],
    ids=["aag", "cnf", "hybrid", "wcnf", "aig"],
)
def test_a_small_file_with_the_most_variables_is_solved(data, code):
    done = capped("pipeline", "-", "-q", input=data, megabytes=1500)
    assert (done.returncode, done.stderr) == (code, "")


def test_an_unrolling_past_the_limit_is_refused(tmp_path):
    done = capped("convert", COUNTER, tmp_path / "out.cnf", "--bound", 10**12)
    assert "can be unrolled to frame" in refusal(done)


def test_a_bound_past_the_limit_still_finds_a_shallow_bug():
    assert capped("pipeline", COUNTER, "--bound", 10**30).returncode == 10


def test_a_sum_whose_diagram_would_explode_is_solved_without_one():
    """Each coefficient exceeds all before it together, so only one subset has the sum."""
    terms = "".join(f"+{3**k + 1} x{k} " for k in range(1, 61))
    data = f"{terms}= {sum(3**k + 1 for k in range(2, 61, 2))} ;".encode()
    done = capped("pipeline", "-", "-q", "--set", "cls.gradient=bdd", input=data)
    words = [word for word in done.stdout.split() if "x" in word]
    assert words == [f"-x{k}" if k % 2 else f"x{k}" for k in range(1, 61)]
    assert (done.returncode, done.stderr) == (10, "")


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_stage_that_outgrows_the_memory_in_one_turn_costs_no_other(monkeypatch):
    def swell(*_):
        hoard = []
        while True:
            hoard.append(b"x" * 2**24)
            time.sleep(0.01)

    monkeypatch.setattr("circuitsat.engines.bcsls.engine.Bcsls.run", swell)
    monkeypatch.setattr("circuitsat.workers.processes._can_fork", lambda: True)
    limit = resident_megabytes(os.getpid()) + 300
    result = solve(counts_to(3), engines="bcsls,ic3", jobs=1, memory=limit, timeout=60)
    assert (result.status, result.engine) == ("sat", "ic3")
    (failure,) = result.failures
    assert "(bcsls) failed: it exceeded the memory limit" in failure
