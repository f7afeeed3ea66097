"""What each budgeted step of ``preprocess`` brings, and that none runs without effort."""

import math
import signal
import threading
from random import Random

import numpy as np
import pytest

from circuitsat import Builder, InputError, Instance, convert, lift, load, preprocess
from circuitsat.engines.pxsat.engine import Pxsat
from tests.helpers.hybrids import xor_clauses
from tests.helpers.machines import adders, combination_lock, counter
from tests.helpers.maxsat import planted_cnf
from tests.helpers.oracles import random_cnf

PLANTED = Instance(planted_cnf(Random(1), 100, 420), "cnf")


@pytest.fixture
def preprocessed(tmp_path):
    def run(source, suffix, **options):
        convert(source, tmp_path / f"in.{suffix}")
        preprocess(tmp_path / f"in.{suffix}", tmp_path / "out.cnf", tmp_path / "map", **options)
        return load(tmp_path / "out.cnf").problem

    return run


def parity_graph(vertices):
    """Each edge is in two XORs and the constants add up to 1, so there is no model."""
    ends = [edge for edge in range(1, 2 * vertices + 1) for _ in range(2)]
    rows = [[1]]
    random = Random(0)
    while any(len(set(row)) < 4 for row in rows):
        random.shuffle(ends)
        rows = [ends[start : start + 4] for start in range(0, len(ends), 4)]
    return [clause for row in rows for clause in xor_clauses(*row)]


@pytest.mark.parametrize(
    ("source", "suffix"),
    [(adders(32, False), "aig"), (adders(32, False), "cnf"), (parity_graph(61), "cnf")],
)
def test_sweeping_and_elimination_refute(preprocessed, source, suffix):
    assert preprocessed(source, suffix).is_refuted
    assert not preprocessed(source, suffix, effort=0).is_refuted


def test_a_design_is_reduced_before_it_is_unrolled(preprocessed):
    builder = Builder()
    enable = builder.input("enable")
    pairs = zip(counter(builder, 4, enable, "a"), counter(builder, 4, ~~enable, "b"), strict=True)
    builder.bad(builder.any_of(a ^ b for a, b in pairs))
    assert preprocessed(builder, "aig", bound=10**4).is_refuted


@pytest.mark.parametrize(
    ("source", "suffix", "bound"),
    [(PLANTED, "cnf", None), (combination_lock(2, 4), "aig", 5)],
)
def test_signs_lead_to_a_model(preprocessed, source, suffix, bound, tmp_path):
    """All variables true is a model, and yet the formula is not emptied."""
    for effort in (0, None):
        cnf = preprocessed(source, suffix, bound=bound, effort=effort)
        ones = np.insert(np.ones(cnf.num_variables, np.uint8), 0, 0)
        assert cnf.num_constraints
        assert cnf.violated(ones).any() == (effort == 0)
    model = " ".join(map(str, range(1, cnf.num_variables + 1)))
    assert lift(tmp_path / "map", f"s SATISFIABLE\nv {model} 0\n".encode()).status == "sat"


def test_the_output_repeats_exactly(preprocessed, tmp_path):
    texts = set()
    for _ in range(2):
        preprocessed(PLANTED, "cnf")
        texts.add((tmp_path / "out.cnf").read_bytes())
    assert len(texts) == 1


@pytest.mark.parametrize("effort", [1e-9, 0.001, 1e11, math.inf])
def test_any_effort_will_do(preprocessed, effort):
    assert preprocessed(combination_lock(2, 4), "aig", bound=5, effort=effort).num_constraints


def test_a_bound_is_judged_by_the_original_design(preprocessed):
    builder = combination_lock(1, 1)
    for number in range(2000):
        builder.input(f"unused{number}")
    with pytest.raises(InputError, match="at most"):
        preprocessed(builder, "aig", bound=600_000)


def test_elimination_refutes_a_circuit(preprocessed):
    builder, random = Builder(), Random(0)
    inputs = [builder.input(f"x{number}") for number in range(30)]
    for _ in range(45):
        builder.constrain(builder.parity(random.sample(inputs, 9)))
    builder.constrain(~builder.parity(random.sample(inputs, 9)))
    assert preprocessed(builder, "bc").is_refuted


def test_wide_gates_stay_whole_where_sweeping_gains_nothing(tmp_path):
    names = ", ".join(f"x{number}" for number in range(60))
    text = f"BC1.1\nASSIGN [20,30]({names}), ODD({names});\n".encode()
    assert preprocess(text, tmp_path / "out.bc", tmp_path / "map").problem.circuit.num_gates < 10


def test_ctrl_c_ends_the_search(preprocessed, monkeypatch):
    """The signal comes once the search runs, on a formula that has no model to find."""
    turn, searchers = Pxsat.run, []

    def interrupted(*arguments):
        if not searchers:
            searchers.append(threading.current_thread())
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return turn(*arguments)

    monkeypatch.setattr(Pxsat, "run", interrupted)
    formula = Instance(random_cnf(Random(0), 150, 1000, (3,)), "cnf")
    with pytest.raises(KeyboardInterrupt):
        preprocessed(formula, "cnf", effort=10**5)
    assert searchers == [threading.main_thread()]
