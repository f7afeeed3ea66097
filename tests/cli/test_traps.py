"""Cases that have tripped other tools, from the file to the printed answer."""

import pytest

from circuitsat import solve
from tests.helpers.commands import circuitsat

PROVED = "0\nb0\n.\n"
REFUTED = "s UNSATISFIABLE\n"
# In each, the answer is the only right one.
CASES = {
    "a constant true output": ("aag 0 0 0 1 0\n1\n", "1\nb0\n\n\n.\n"),
    "a constant false output": ("aag 0 0 0 1 0\n0\n", PROVED),
    "a constant false output beside a latch": ("aag 2 1 1 1 0\n2\n4 2\n0\n", PROVED),
    "a constant true output in binary": ("aig 0 0 0 1 0\n1\n", "1\nb0\n\n\n.\n"),
    "no inputs": ("aag 3 0 2 1 1\n2 1\n4 2\n6\n6 4 2\n", "1\nb0\n00\n\n\n\n.\n"),
    "no symbol table": ("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n", "1\nb0\n\n10\n.\n"),
    "a reset-to-1 latch feeding another": ("aag 2 0 2 1 0\n2 0 1\n4 2\n4\n", "1\nb0\n10\n\n\n.\n"),
    "a reset-to-1 latch that never falls": ("aag 2 0 2 1 0\n2 2 1\n4 3\n4\n", PROVED),
    "uninitialised latches and no inputs": (
        "aag 3 0 2 1 1\n2 2 2\n4 4 4\n6\n6 2 5\n",
        "1\nb0\n10\n\n.\n",
    ),
    "uninitialised latches that differ only at first": (
        "aag 3 0 2 1 1\n2 0 2\n4 0 4\n6\n6 3 4\n",
        "1\nb0\n01\n\n.\n",
    ),
    "an output wired to a latch": ("aag 1 0 1 1 0\n2 1\n2\n", "1\nb0\n0\n\n\n.\n"),
    "an output wired to a latch that starts true": ("aag 1 0 1 1 0\n2 0 1\n2\n", "1\nb0\n1\n\n.\n"),
    "an output wired to a stuck latch": ("aag 1 0 1 1 0\n2 2\n2\n", PROVED),
    "a bug only in a later property": (
        "aag 2 0 2 0 0 3\n2 2\n4 1\n0\n2\n4\n",
        "1\nb2\n00\n\n\n.\n",
    ),
    "a constraint that fails at the bad frame": ("aag 2 0 2 0 0 1 1\n2 1\n4 1\n2\n5\n", PROVED),
    "a constraint that fails just after it": (
        "aag 2 0 2 0 0 1 1\n2 1\n4 2\n2\n5\n",
        "1\nb0\n00\n\n\n.\n",
    ),
    "SATLIB's trailer": ("p cnf 2 2\n 1 0\n-1 -2 0\n%\n0\n\n", "s SATISFIABLE\nv 1 -2 0\n"),
    "clauses spanning lines": ("p cnf 2 2\n1\n2\n0 -1\n0\n", "s SATISFIABLE\nv -1 2 0\n"),
    "an XOR with a negative literal": ("p cnf 2 2\nx-1 2 0\n1 0\n", "s SATISFIABLE\nv 1 2 0\n"),
    "an XOR with two negative literals": (
        "p cnf 2 2\nx -1 -2 0\n1 0\n",
        "s SATISFIABLE\nv 1 -2 0\n",
    ),
    "an XOR with a repeated literal": ("p cnf 2 2\nx 1 1 2 0\n1 0\n", "s SATISFIABLE\nv 1 2 0\n"),
    "an XOR with opposite literals": ("p cnf 2 2\nx 1 -1 2 0\n1 0\n", "s SATISFIABLE\nv 1 -2 0\n"),
    "an XOR that cancels": ("p cnf 1 1\nx 1 1 0\n", REFUTED),
}


@pytest.mark.parametrize("case", CASES)
def test_the_command_line_prints_the_right_answer(case, tmp_path):
    text, answer = CASES[case]
    (tmp_path / "trap").write_text(text)
    done = circuitsat("pipeline", "-q", tmp_path / "trap")
    code = 20 if answer in (PROVED, REFUTED) else 10
    assert (done.returncode, done.stdout) == (code, answer)
    is_vacuous = case == "a constraint that fails at the bad frame"
    assert [line.split(": ")[2] for line in done.stderr.splitlines()] == ["vacuous"] * is_vacuous


@pytest.mark.parametrize("engines", ["cdcl", "induction", "sweep,cdcl", "gforce,pxsat,cdcl"])
def test_a_bound_past_the_bad_frame_loses_no_bug(engines):
    text = CASES["a constraint that fails just after it"][0].encode()
    results = [solve(text, bound=bound, engines=engines, jobs=1) for bound in (0, 1, 5)]
    assert [(r.status, r.depth) for r in results] == [("bounded", 0), ("sat", 1), ("sat", 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dear reader,\nthis is no formula.\n", ":1: expected 'p cnf', found 'Dear'"),
        ("clauses come later\n", "expected 'p cnf', found the end of the file"),
        ("", ": the file is empty"),
    ],
)
def test_what_is_no_formula_gets_no_verdict(text, cause, tmp_path):
    (tmp_path / "trap.cnf").write_text(text)
    done = circuitsat("pipeline", tmp_path / "trap.cnf")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert cause in done.stderr
