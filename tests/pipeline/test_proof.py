from random import Random

import pytest

from circuitsat import Status, UsageError, load, solve
from tests.helpers.commands import circuitsat
from tests.helpers.drat import refutes
from tests.helpers.machines import pigeonhole
from tests.helpers.oracles import cnf_models, random_cnf


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_writes_a_proof_that_an_independent_checker_accepts(tmp_path, jobs):
    proof = tmp_path / "holes.drat"
    done = circuitsat("pipeline", "-", "--proof", proof, "--jobs", jobs, input=pigeonhole(5))
    clauses = load(pigeonhole(5)).problem.to_clauses()
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert refutes(proof.read_text(), clauses)
    assert not refutes("0\n", clauses)


@pytest.mark.parametrize("seed", range(16))
def test_only_unsat_leaves_a_proof_whichever_engine_is_first(seed):
    clauses = random_cnf(Random(seed), clauses=30, widths=(1, 2, 3, 3, 3, 3, 3, 3)).to_clauses()
    clauses += [[]] * (seed == 0)
    engines = "propagate" if seed % 2 else None
    result = solve(clauses, proof=True, engines=engines, jobs=1 + seed % 3)
    if cnf_models(load(clauses).problem):
        assert (result.status, result.proof) == (Status.SAT, None)
    else:
        assert result.status == Status.UNSAT
        assert refutes(bytes(result.proof).decode(), clauses)


def test_a_proof_that_cannot_be_written_does_not_lose_the_answer():
    done = circuitsat("pipeline", "-", "--proof", "/dev/full", input=pigeonhole(3))
    assert (done.returncode, done.stdout) == (1, "s UNSATISFIABLE\n")
    assert "full: cannot write" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize("flag", ["--proof", "--witness", "--json", "--vcd", "--plot"])
def test_an_output_in_no_folder_is_refused_before_the_search(tmp_path, flag):
    done = circuitsat("pipeline", "-", flag, tmp_path / "no" / "x.svg", input=pigeonhole(30))
    assert (done.returncode, done.stdout, "no such directory" in done.stderr) == (1, "", True)


def test_a_time_out_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert solve(pigeonhole(16), proof=True, timeout=0.3).status == Status.UNKNOWN
    assert list(tmp_path.iterdir()) == []


def test_other_inputs_are_refused():
    with pytest.raises(UsageError, match="a proof needs plain CNF"):
        solve(b"p wcnf 1 1\n3 1 0\n", proof=True)
