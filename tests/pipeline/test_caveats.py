"""What a verdict or a certificate leaves open is said, and nothing is lost on the way."""

import subprocess
import sys

import pytest

from circuitsat import Builder, InputError, check, convert, lift, preprocess, solve
from circuitsat.engines.bmc.unrolled import rent
from tests.helpers.commands import ENVIRONMENT, circuitsat
from tests.helpers.machines import counter, equals, pigeonhole

# A latch that toggles and one that stays false. Both are bad states, and the first is justice.
MIXED = b"aag 2 0 2 0 0 2 0 1\n2 3\n4 4\n4\n2\n1\n2\n"
INTERRUPTED = """
import os, signal, sys, threading, circuitsat
from circuitsat.sat.oracle import Oracle
solve, timers = Oracle.solve, []
def timed(*arguments):
    if not timers:
        timers.append(threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)))
        timers[0].start()
    return solve(*arguments)
Oracle.solve = timed
for _ in range(3):
    timers.clear()
    try:
        circuitsat.check(sys.argv[1], sys.argv[1])
    except KeyboardInterrupt:
        print("interrupted")
"""


@pytest.mark.parametrize("name", [b"b2", b"j1", b"b1 j7"])
@pytest.mark.parametrize("block", [b"1\n%s\n00\n\n\n.\n", b"0\n%s\n.\n"])
def test_a_witness_for_a_property_that_does_not_exist_is_refused(name, block):
    with pytest.raises(InputError, match=f"there is no {name[-2:].decode()}"):
        check(MIXED, block % name)


def test_a_certificate_names_what_it_leaves_unproved(tmp_path):
    done = circuitsat("pipeline", "-", "--property", 0, "--proof", tmp_path / "c.aig", input=MIXED)
    assert "leaves out the justice properties" in done.stderr
    ((is_valid, said),) = check(MIXED, tmp_path / "c.aig", property=0).claims
    assert (is_valid, said.endswith("it leaves b1, j0 unproved")) == (True, True)
    assert check(MIXED, tmp_path / "c.aig").claims[0][1].endswith("allows b1")


def test_the_certificate_of_a_circuit_without_latches_is_lifted(tmp_path):
    circuit, small, way_back = (
        b"aag 3 2 0 0 1 1\n2\n4\n6\n6 2 3\n",
        tmp_path / "s.aig",
        tmp_path / "m",
    )
    preprocess(circuit, small, way_back)
    lifted = lift(way_back, bytes(solve(small, proof=True, jobs=1).proof))
    assert (lifted.confirmed, bool(check(circuit, bytes(lifted.proof)))) == (True, True)


@pytest.mark.parametrize("effort", [0, 1e-4, 1e-3, 1])
def test_no_effort_of_preprocess_hides_vacuity(tmp_path, effort):
    builder = Builder()
    bits = counter(builder, 3, True)
    builder.constrain(~bits[2])
    builder.bad(bits[2] & bits[1])
    convert(builder, tmp_path / "d.aig")
    preprocess(tmp_path / "d.aig", tmp_path / "s.aig", tmp_path / "m", effort=effort)
    assert solve(tmp_path / "s.aig", jobs=1).vacuous_from == 4


def test_a_run_that_ends_early_gets_no_hint_about_the_time_limit():
    words = "-", "--engines", "sweep", "--timeout", 100, "--property", 1
    assert "--timeout" not in circuitsat("pipeline", *words, input=MIXED).stderr


def test_one_trace_settles_thousands_of_deep_properties():
    builder = Builder()
    bits = counter(builder, 11, True)
    for value in range(2000):
        builder.bad(equals(builder, bits, value))
    result = solve(builder, all_properties=True, engines="simulate", jobs=1)
    assert [one.depth for one in result.properties] == list(range(2000))


def test_only_an_unbounded_unrolling_pays_for_its_memory():
    assert rent(10**5, None) < 0.01 < 100 < rent(3 * 10**6, None)
    assert rent(10**7, 50) == 0


def test_ctrl_c_inside_a_solver_leaves_the_interpreter_sound(tmp_path):
    convert(pigeonhole(14), tmp_path / "p.aig")
    command = [sys.executable, "-c", INTERRUPTED, tmp_path / "p.aig"]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, "interrupted\n" * 3)
