from circuitsat.model.cnf import Cnf
from circuitsat.transform.view import View
from tools.fuzz.library import examine


def test_a_slice_agrees_with_brute_force(tmp_path):
    assert {n: fault for n in range(80) if (fault := examine(n, tmp_path))} == {}


def test_a_wrong_unsat_is_noticed(tmp_path, monkeypatch):
    def refuted(problem, *_):
        return View(Cnf.from_clauses([[]], problem.num_variables))

    monkeypatch.setattr("circuitsat.api.preprocess.simplified", refuted)
    assert any("by_preprocessing" in (examine(n, tmp_path) or "") for n in range(1, 30))
