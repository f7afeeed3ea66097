import json
import os
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from circuitsat import formats
from circuitsat.api.lift import lift
from circuitsat.api.preprocess import preprocess
from circuitsat.cli.main import main
from tests.helpers.oracles import random_cnf

ADDER = (
    "p cnf 5 9\n-3 1 2 0\n-3 -1 -2 0\n3 1 -2 0\n3 -1 2 0\n-4 1 0\n-4 2 0\n4 -1 -2 0\n3 5 0\n4 5 0\n"
)
PLAIN = formats.render(random_cnf(Random(3), 30, 100, (3,)), "cnf").decode()
DELAY = "aag 3 1 2 1 0\n2\n4 2\n6 4\n6\ni0 go\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, text in (("adder.cnf", ADDER), ("plain.cnf", PLAIN), ("delay.aag", DELAY)):
        (tmp_path / name).write_text(text)

    def call(line):
        code = main(line.split())
        return (code, *capfd.readouterr())

    return call


@pytest.fixture
def prepared(run, tmp_path):
    assert run("preprocess plain.cnf -o out.cnf --map plain.map")[0] == 0
    with Solver(bootstrap_with=CNF(from_file="out.cnf").clauses) as solver:
        assert solver.solve()
        model = " ".join(map(str, solver.get_model()))
    (tmp_path / "good").write_text(f"c any solver\ns SATISFIABLE\nv {model} 0\n")
    return tmp_path


def fails(outcome, code, words):
    return outcome[:2] == (code, "") and words in outcome[2] and outcome[2].count("\n") == 1


def test_a_witness_comes_back(run, tmp_path):
    assert run("preprocess delay.aag --bound 2 -o out.cnf --map map.gz")[0] == 0
    (tmp_path / "sol").write_text(run("pipeline out.cnf --jobs 1 -q")[1])
    assert run("lift map.gz sol")[:2] == (10, "1\nb0\n00\n1\n0\n0\n.\n")
    assert run("lift map.gz sol --expect sat")[0] == 0


def test_unsat_within_a_bound_proves_nothing_more(run, tmp_path):
    run("preprocess delay.aag --bound 1 -o out.cnf --map map")
    (tmp_path / "sol").write_text("s UNSATISFIABLE\n")
    assert run("lift map sol")[:2] == (0, "2\nb0\n.\n")


def test_a_solution_that_does_not_satisfy(run, prepared):
    assert run("lift plain.map good")[0] == 10
    (prepared / "bad").write_text("s SATISFIABLE\nv 0\n")
    assert fails(run("lift plain.map bad"), 1, "violates constraint")
    (prepared / "bad").write_text("s SATISFIABLE\nv 1 2 77 0\n")
    assert fails(run("lift plain.map bad"), 1, "variables, format cnf")


def test_a_map_of_another_instance(run, prepared):
    assert fails(run("lift plain.map good --instance adder.cnf"), 1, "another instance")
    os.rename("plain.cnf", "moved.cnf")
    assert fails(run("lift plain.map good"), 1, "--instance")
    assert run("lift plain.map good --instance moved.cnf")[0] == 10
    (prepared / "plain.cnf").write_text(ADDER)
    assert fails(run("lift plain.map good"), 1, "another instance")


def test_a_map_moves_with_its_instance(run, prepared):
    os.renames("plain.cnf", "there/plain.cnf")
    os.rename("plain.map", "there/plain.map")
    assert run("lift there/plain.map good")[0] == 10


def test_a_map_holds_an_instance_that_is_no_file(prepared):
    preprocess(PLAIN.encode(), "out.cnf", "map")
    assert lift("map", "good").values == lift("plain.map", "good").values != {}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 3}, "version 3"),
        ({"kind": "other"}, "kind"),
        ({"frames": -1}, "frames"),
        ({"output_format": "pdf"}, "output_format"),
        ({"decoder": "aag 1 1 0 1 0\n2\n9\n"}, "decoder"),
        ({"decoder": "aag 1 1 0 1 0\n2\n2\n"}, "does not fit"),
        ({"instance_paths": ["a\0b"]}, "cannot find"),
        ({"instance_base64": "é"}, "Base64"),
    ],
)
def test_a_damaged_map(run, prepared, change, words):
    fields = json.loads((prepared / "plain.map").read_text())
    (prepared / "plain.map").write_text(json.dumps(fields | change))
    assert fails(run("lift plain.map good"), 1, words)


def test_a_bare_line_of_input_values(run, tmp_path):
    (tmp_path / "or.aag").write_text("aag 3 2 0 1 1\n2\n4\n7\n6 3 5\n")
    run("preprocess or.aag -o out.aig --map map")
    (tmp_path / "sol").write_text("01\n")
    assert run("lift map sol")[:2] == (10, "1\nb0\n\n01\n.\n")
    (tmp_path / "sol").write_text("00\n")
    assert fails(run("lift map sol"), 1, "no bad state")


@pytest.mark.parametrize("outputs", ["-o no/out.cnf --map plain.map", "-o out.cnf --map ."])
def test_neither_output_is_replaced_if_one_cannot_be(run, prepared, outputs):
    before = [(prepared / name).read_bytes() for name in ("out.cnf", "plain.map")]
    assert fails(run(f"preprocess adder.cnf {outputs}"), 1, "cannot write")
    assert before == [(prepared / name).read_bytes() for name in ("out.cnf", "plain.map")]


def test_swapped_arguments(run, prepared):
    assert fails(run("lift good plain.map"), 1, "not JSON")


@pytest.mark.parametrize(
    "line",
    [
        "convert adder.cnf adder.cnf",
        "convert adder.cnf link.cnf --simplify",
        "preprocess adder.cnf -o ./adder.cnf --map map",
        "preprocess adder.cnf -o out.cnf --map link.cnf",
        "preprocess adder.cnf -o out.cnf --map out.cnf",
        "preprocess adder.cnf -o - --map - --format cnf",
    ],
)
def test_an_output_never_overwrites_a_file_in_use(run, tmp_path, line):
    os.link("adder.cnf", "link.cnf")
    assert fails(run(line), 2, "must not overwrite")
    assert (tmp_path / "adder.cnf").read_text() == ADDER


def test_what_a_format_cannot_say(run, tmp_path):
    (tmp_path / "soft.wcnf").write_text("3 1 2 0\n")
    assert fails(run("convert delay.aag out.cnf"), 2, "--bound")
    assert fails(run("convert delay.aag out.bc"), 2, "--bound")
    assert fails(run("convert soft.wcnf out.aig"), 2, "no weights")
    assert fails(run("preprocess soft.wcnf -o out.cnf --map map"), 2, "no weights")
    assert fails(run("convert adder.cnf out.txt"), 2, "cannot tell the format")
    assert not list(tmp_path.glob("out*"))


def test_a_cnf_gets_its_gates_back(run):
    assert "ODD(x1, x2)" in run("convert adder.cnf - --format bc")[1]
    assert "\nx " in run("convert adder.cnf - --format hybrid")[1]


def test_an_unrolling_numbers_latches_and_then_inputs_by_frame(run):
    assert run("convert delay.aag - --format cnf --bound 2")[1] == "p cnf 5 1\n3 0\n"
    assert "i0 go@0" in run("convert delay.aag - --format aag --bound 2")[1]


def test_inspect(run):
    report = json.loads(run("inspect adder.cnf --json")[1])
    assert report["size"]["variables"] == 5
    assert {k: n for k, n in report["structure"]["gates"].items() if n} == {"xor": 1, "and": 1}
    assert report["structure"]["independent_variables"] == 3
    assert report["blocks"]["consecutive"]["before"]["blocks"] == 1
    assert report["blocks"]["consecutive"]["before"]["log10_search_space"] == 0.6
    assert report["interaction"]["components"] == 1
    assert "10^0.6 -> 10^0.6" in run("inspect adder.cnf")[1]
    assert json.loads(run("inspect delay.aag --json --bound 1")[1])["blocks"]["structure"][
        "refuted"
    ]
