"""MaxSAT as a user meets it: files in, `o` lines and a model out."""

import signal
import subprocess
import sys
from random import Random

import pytest

from circuitsat.model.weights import HARD, MAX_WEIGHT
from tests.helpers.maxsat import cost_of, weighted
from tests.helpers.oracles import random_cnf


def start(tmp_path, name, text, *options):
    path = tmp_path / name
    path.write_text(text)
    command = [sys.executable, "-m", "circuitsat", "pipeline", str(path), "-q", *options]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def solve(*arguments):
    with start(*arguments) as process:
        return process.stdout.read().splitlines(), process.wait()


def check_answer(lines, cnf):
    """The costs fall, and the last is the model's."""
    costs = [int(line[2:]) for line in lines if line.startswith("o ")]
    (bits,) = (line[2:] for line in lines if line.startswith("v "))
    assert costs == sorted(set(costs), reverse=True)
    assert cost_of(cnf, [0, *map(int, bits)]) == costs[-1]
    return costs[-1]


def as_text(cnf, hard="h"):
    rows = zip(cnf.weights.tolist(), cnf.to_clauses(), strict=True)
    return "".join(" ".join(map(str, [hard if w == HARD else w, *c, "0\n"])) for w, c in rows)


def out_of_reach():
    random = Random(1)
    clauses = random_cnf(random, 300, 3000, widths=(3,)).to_clauses()
    return weighted(clauses, [HARD] * 300 + [random.randint(1, 9) for _ in range(2700)])


@pytest.mark.parametrize(("header", "hard"), [("", "h"), ("p wcnf 3 7 100\n", 100)])
def test_both_formats_reach_a_proved_optimum(tmp_path, header, hard):
    cnf = weighted([[1, 2], [-1, -2], [-1], [-2], [], [3], [-3, 1]], [HARD, HARD, 5, 7, 2, 0, 1])
    lines, code = solve(tmp_path, "a.wcnf", header + as_text(cnf, hard))
    assert (code, check_answer(lines, cnf)) == (30, 7)
    assert "s OPTIMUM FOUND" in lines


def test_a_cost_beyond_64_bits(tmp_path):
    cnf = weighted([[1], [-1], [2], [-2], [3], [-3]], [MAX_WEIGHT, MAX_WEIGHT - 1] * 3)
    lines, code = solve(tmp_path, "a.wcnf", as_text(cnf), "--jobs", "1")
    assert (code, check_answer(lines, cnf)) == (30, 3 * MAX_WEIGHT - 3)


def test_an_unsatisfiable_hard_part(tmp_path):
    cnf = weighted([[1, 2], [-1, 2], [1, -2], [-1, -2], [1]], [HARD] * 4 + [1])
    assert solve(tmp_path, "a.wcnf", as_text(cnf)) == (["s UNSATISFIABLE"], 20)


def test_maxsat_softens_a_plain_cnf(tmp_path):
    lines, code = solve(tmp_path, "a.cnf", "p cnf 1 4\n1 0\n-1 0\n-1 0\n0\n", "--maxsat")
    assert code == 30
    assert lines[-3:-1] == ["o 2", "s OPTIMUM FOUND"]


def test_the_best_model_is_printed_at_the_time_limit(tmp_path):
    cnf = out_of_reach()
    for seconds in ("1", "4", "16"):  # A busy machine may not have started in time.
        lines, code = solve(tmp_path, "a.wcnf", as_text(cnf), "--timeout", seconds)
        if lines != ["s UNKNOWN"]:
            break
    check_answer(lines, cnf)
    assert code == 10


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_the_best_model_is_printed_on_a_signal(tmp_path, number):
    cnf = out_of_reach()
    with start(tmp_path, "a.wcnf", as_text(cnf), "--timeout", "60") as process:
        first = process.stdout.readline()
        process.send_signal(number)
        lines = (first + process.stdout.read()).splitlines()
    check_answer(lines, cnf)
    assert "s SATISFIABLE" in lines
    assert process.returncode == 10


@pytest.mark.parametrize("engine", ["bcsls", "gforce", "simulate", "sweep", "induction"])
def test_an_engine_for_decisions_never_refutes_what_is_all_soft(engine, tmp_path):
    options = "--engines", engine, "--set", "pipeline.effort=0.05"
    lines, code = solve(tmp_path, "clash.wcnf", "3 1 0\n2 -1 2 0\n4 -2 0\n", *options)
    assert (lines[-2], code) == ("s SATISFIABLE", 10)


def test_a_near_miss_of_bcsls_is_offered(tmp_path):
    chain = "".join(f"1 {n} {n + 1} 0\n1 -{n} -{n + 1} 0\n" for n in range(1, 40))
    clash = "".join(f"1 {a} {b} {c} 0\n" for a in (1, -1) for b in (41, -41) for c in (42, -42))
    options = "--engines", "bcsls", "--jobs", "1", "--set", "pipeline.effort=0.05"
    lines, _ = solve(tmp_path, "chain.wcnf", chain + clash, *options)
    assert int(lines[-3].removeprefix("o ")) <= 2
