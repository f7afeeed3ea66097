from random import Random

import numpy as np
import pytest

from circuitsat.engines.cls.saddles import Saddle
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.terms import build_objective
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import from_rows, plain_row
from tests.helpers.hybrids import planted_cardinalities, solve_with

ONE = np.ones((1, 1), np.float32)


def way_out(relation, point):
    """The value and steepest slope at the point that is found, for one row over all variables."""
    row = plain_row(relation, [2 * n + 2 for n in range(len(point))])
    backend = CpuBackend(build_objective(from_rows(len(point), [row])))
    saddle = Saddle(backend, np.array([0, *point], np.float32), ONE, np.random.default_rng(0))
    if (lower := saddle.way_out()) is None:
        return None
    values, gradients = backend.evaluate(np.repeat(lower[:, None], 8, axis=1), ONE)
    return values[0], np.abs(gradients).max()


def test_the_hessian_leaves_a_plain_saddle():
    assert way_out(Relation.XOR, [0.5, 0.5, 1])[0] == 0


def test_rounding_leaves_the_degenerate_saddle_of_example_3():
    assert way_out(Relation.XOR, [0.5] * 4) == (0.5, 1)


def test_a_local_minimum_stays():
    assert way_out(Relation.XOR, [1, 0, 0]) is None
    assert way_out(Relation.CLAUSE, [1, 1, 0]) is None


@pytest.mark.parametrize("optimiser", ["pgd", "slsqp"])
def test_the_search_solves_with_it(optimiser):
    problem = planted_cardinalities(Random(3))
    _, model = solve_with("cls", problem, 3, escape="hessian", optimiser=optimiser, polish=0)
    assert problem.cost(model) == 0
