import gzip
import shutil
import subprocess
from pathlib import Path

import pytest

from circuitsat import formats, load
from circuitsat.transform.circuit.expand import to_aig
from tests.helpers.machines import counts_to

# The latch takes input 0. b0 is the latch and b1 input 0; input 1 must hold.
DESIGN = "aag 3 2 1 0 0 2 1\n2\n4\n6 2\n6\n2\n4\n"
CNF = "p cnf 2 2\n1 2 0\n-1 0\n"
WCNF = "h 1 2 0\n3 -1 0\n5 -2 0\n"


@pytest.mark.parametrize(
    ("problem", "answer", "code", "outcome"),
    [
        (DESIGN, "1\nb0\n0\n11\n01\n.\n", 0, "valid: the trace reaches b0 in frame 1"),
        (DESIGN, "1\nb0\nx\n11\nx1\n00\n.\n", 0, "valid: the trace reaches b0 in frame 1"),
        (DESIGN, "1\nb0\n0\n01\n01\n.\n", 3, "invalid: b0: the trace reaches no bad state"),
        (DESIGN, "1\nb0\n0\n11\n00\n.\n", 3, "invalid: b0: constraint 0 fails in frame 1"),
        (DESIGN, "1\nb0\n1\n01\n.\n", 3, "invalid: b0: latch 0 does not start at its reset"),
        (DESIGN, "1\nb1 b0\n0\n11\n.\n", 3, "invalid: b0: the trace reaches no bad state"),
        (DESIGN, "1\nb1\n0\n11\n.\n1\nb0\n0\n11\n.\n", 3, "invalid: b0"),
        (DESIGN, "2\nb0\n.\n1\nb1\n0\n11\n.\nc done\n", 0, "valid: the trace reaches b1"),
        (DESIGN, "0\nb0\n.\n", 3, "invalid: the answer has no trace or model"),
        (CNF, "s SATISFIABLE\nv -1 2 0\n", 0, "valid: the model satisfies every constraint"),
        (CNF, "SAT\n1 2 0\n", 3, "invalid: the model violates constraint 2"),
        (CNF, "s UNSATISFIABLE\n", 3, "invalid: the answer has no trace or model"),
        (WCNF, "o 3\ns OPTIMUM FOUND\nv 10\n", 0, "valid: the model costs 3"),
        (WCNF, "o 3\ns SATISFIABLE\nv 01\n", 3, "invalid: the model costs 5, not 3"),
        ("BC1.1\nASSIGN a & !b;\n", "s SATISFIABLE\nv a !b\n", 0, "valid: the model"),
        ("BC1.1\nASSIGN a & !b;\n", "s SATISFIABLE\nv a b\n", 3, "invalid: constraint 0"),
    ],
)
def test_outcomes(cli, problem, answer, code, outcome):
    Path("problem").write_text(problem)
    Path("answer").write_bytes(gzip.compress(answer.encode()))
    found, printed, _ = cli("check", "problem", "answer")
    assert found == code
    assert printed.splitlines()[-1].startswith(outcome)


def test_a_tolerance_bounds_the_violated_constraints(cli):
    Path("f.cnf").write_text("p cnf 1 2\n1 0\n1 0\n")
    Path("model").write_text("v -1 0\n")
    flags = [(), ("--tolerance", 1), ("--tolerance", 2), ("--maxsat",)]
    assert [cli("check", "f.cnf", "model", *words)[0] for words in flags] == [3, 3, 0, 0]


@pytest.mark.parametrize(
    ("rest", "message"),
    [("1\nb0\n0\n1\n.\n", "w:9: expected 2 input values"), ("1\nb0\n0\n11\n", "truncated")],
)
def test_a_fault_in_a_later_trace_is_located(cli, rest, message):
    Path("d.aag").write_text(DESIGN)
    Path("w").write_text("1\nb1\n0\n11\n.\n" + rest)
    code, printed, messages = cli("check", "d.aag", "w")
    assert (code, printed, messages.count("\n")) == (1, "", 1)
    assert message in messages


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
def test_a_trace_of_abc_is_replayed(cli):
    formats.write(to_aig(load(counts_to(5)).problem), "c.aig")
    script = "read c.aig; bmc3; write_cex -a c.cex"
    subprocess.run(["berkeley-abc", "-c", script], check=True, capture_output=True)
    assert cli("check", "c.aig", "c.cex")[:2] == (
        0,
        "valid: the trace reaches b0 (full) in frame 5\n",
    )
