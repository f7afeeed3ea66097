"""What each budgeted step of ``preprocess`` brings, and that none runs without effort."""

from random import Random

import numpy as np
import pytest

from circuitsat import Builder, Instance, convert, lift, load, preprocess
from tests.helpers.hybrids import xor_clauses
from tests.helpers.machines import adders, combination_lock, counter
from tests.helpers.maxsat import planted_cnf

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
