"""The preset peers and the outputs of other solvers, on problems with known answers."""

import io
import shutil

import pytest

from tools.benchmark import claims, kissat, records
from tools.benchmark.__main__ import main
from tools.benchmark.suites import Question

needs_abc = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")

# Each is a trap for a peer that is handed the file as it is.
DESIGNS = {
    "free latch.aag": ("aag 1 0 1 0 0 1\n2 2 2\n2\n", "sat,0"),
    "set;latch.aag": ("aag 1 0 1 0 0 1\n2 2 1\n3\n", "unsat,"),
    "constrained.aag": ("aag 2 1 1 0 0 1 1\n2\n4 2\n4\n3\n", "unsat,"),
    "with-output.aag": ("aag 3 1 2 1 0 1\n2\n4 2\n6 4\n2\n6\n", "sat,2"),
}
COMBINATIONAL = {
    "and.aag": ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "sat,"),
    "constrained.aag": ("aag 3 2 0 0 1 1 1\n2\n4\n6\n3\n6 2 4\n", "unsat,"),
    "xor.bc": ("BC1.1\nASSIGN a ^ b, a == b;\n", "unsat,"),
}


def statuses(folder, files, *words):
    rows = ["file,expected,depth,options"]
    for name, (text, expected) in files.items():
        (folder / name).write_text(text)
        rows.append(f"{name},{expected},")
    suite, results = folder / "suite.csv", folder / "results.jsonl"
    suite.write_text("\n".join(rows))
    assert main([str(suite), "--peers-only", "--results", str(results), *words]) == 0
    found = {}
    for record in records.load(results):
        found.setdefault(record.solver, []).append(record.status)
    return found


@needs_abc
def test_abc_answers_the_question_that_the_design_asks(tmp_path):
    peers = [f"--peer={name}" for name in ("bmc3", "bmcs", "pdr", "cec")]
    found = statuses(tmp_path, DESIGNS, *peers, "--options=--bound 2")
    assert found["pdr"] == ["sat", "unsat", "unsat", "sat"]
    for name in ("bmc3", "bmcs"):
        assert found[name][::3] == ["sat", "sat"]
        assert set(found[name][1:3]) <= {"bounded", "unsat"}
    assert found["cec"] == ["skipped"] * 4


@needs_abc
def test_abc_on_combinational_circuits(tmp_path):
    assert statuses(tmp_path, COMBINATIONAL, "--peer=cec") == {"cec": ["sat", "unsat", "unsat"]}


def test_kissat_gets_a_cnf_of_anything(tmp_path):
    others = {
        "satlib.cnf": ("p cnf 5 2\n1\n2 0 -1 0\n%\n0\n", "sat,"),
        "empty-clause.cnf": ("p cnf 1 1\n0\n", "unsat,"),
        "weighted.wcnf": ("3 1 0\n", ","),
        "deep.aag": DESIGNS["with-output.aag"],
        "shallow.aag": DESIGNS["free latch.aag"],
    }
    found = statuses(tmp_path, COMBINATIONAL | others, "--peer=kissat", "--options=--bound 1")
    assert " ".join(found["kissat"]) == "sat unsat unsat sat unsat skipped bounded sat"


def test_a_clause_may_span_chunks(monkeypatch):
    monkeypatch.setattr(kissat, "CHUNK_BYTES", 2)
    text = io.BytesIO(b"10 -200\n3 0 4 0\n0\n-5\n6 0\n")
    assert list(kissat.clauses(text)) == [[10, -200, 3], [4], [], [-5, 6]]


@pytest.mark.parametrize(
    ("output", "options", "fields"),
    [
        (
            "# UBCSAT\n# Solution found for -target 0\n\n -1 2\n 3\n\nFlipsPerSecond = 86\n",
            "",
            {"answer": "s SATISFIABLE\nv -1 2 3 0\n", "stats": {"FlipsPerSecond": 86}},
        ),
        (
            "#  Run ID | Solution Found?\n1 0 3 001\n2 0 2 101\n",
            "--maxsat",
            {"cost": 2, "answer": "s SATISFIABLE\nv 1 -2 3 0\n"},
        ),
        ("#  Run ID | Solution Found?\n1 0 3 001\n", "", {"status": "unknown"}),
        ("s UNKNOWN\nc final minimum of 4 unsatisfied clauses\n", "--maxsat", {"cost": 4}),
        (
            "c Answer: 1\nv x1\nv x2\no 2\nc Answer: 2\nv -x1\nv x2\no 1\ns OPTIMUM FOUND\n",
            "",
            {"cost": 1, "answer": "s OPTIMUM FOUND\nv -x1\nv x2\n"},
        ),
        ("s UNSATISFIABLE\n", "--maxsat", {"status": "unknown"}),
        ("No output asserted in 6 frames.", "--bound 5", {"status": "bounded"}),
        ("No output asserted in 5 frames.", "--bound 5", {"status": "unknown"}),
    ],
)
def test_reading_the_output_of_peers(output, options, fields):
    claim = claims.peer_claim(output, Question.of(options.split()))
    assert {key: getattr(claim, key) for key in fields} == fields


@pytest.mark.skipif(not shutil.which("clasp"), reason="clasp is not installed")
def test_a_pseudo_boolean_peer_gets_opb(tmp_path):
    files = {
        "count.cnf": ("p hybrid 3 2\nd 2 1 2 3 0\n-1 0\n", "sat,"),
        "parity.cnf": ("p hybrid 2 3\nx 1 2 0\n1 0\n2 0\n", "unsat,"),
        "least.opb": ("min: 2 x1 +3 x2 ;\n1*x1 +1*x2 >= 1 ;\n", "optimum 2,"),
    }
    found = statuses(tmp_path, files, "--peer=clasp=clasp {opb}")
    assert found == {"clasp": ["sat", "unsat", "optimum"]}


@needs_abc
def test_abc_counts_the_properties_that_it_decides(tmp_path):
    two = {"two.aag": ("aag 2 1 1 0 0 2\n2\n4 4\n4\n2\n", "sat,")}
    assert statuses(tmp_path, two, "--peer=pdr-all") == {"pdr-all": ["sat"]}
    assert records.load(tmp_path / "results.jsonl")[0].stats == {"decided": 2, "properties": 2}


@needs_abc
def test_abc_gets_a_design_that_has_lost_all_its_latches(tmp_path):
    found = statuses(tmp_path, DESIGNS, "--preprocessed=pdr")
    assert found == {"pre+pdr": ["sat", "unsat", "unsat", "sat"]}


def test_a_peer_after_preprocessing_is_judged_on_the_original(tmp_path):
    names = "with-output.aag", "constrained.aag"
    files = {name: DESIGNS[name] for name in names} | {
        "bad.cnf": ("p cnf 1 2\n1 0\n-1 0\n", "unsat,")
    }
    files["weighted.wcnf"] = "3 1 0\n", ","
    found = statuses(tmp_path, files, "--preprocessed=kissat", "--options=--bound 2")
    assert found == {"pre+kissat": ["sat", "bounded", "unsat", "skipped"]}
    first = records.load(tmp_path / "results.jsonl")[0]
    assert (first.checked, first.depth) == (True, 2)
    assert 0 < first.stats["preprocess"] < first.seconds
