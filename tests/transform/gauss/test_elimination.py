import itertools
from random import Random

import numpy as np
import pytest

from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import each_row, from_rows, plain_row, used_variables
from circuitsat.transform.gauss import elimination
from circuitsat.transform.gauss.chains import join_chains
from circuitsat.transform.gauss.elimination import Eliminator
from circuitsat.transform.hybrid.normal import normalise
from tests.helpers.hybrids import (
    assignments,
    costs,
    distinct_literals,
    holds,
    optimum,
    planted_xors,
    random_values,
)


def mixed_problem(random):
    def rows(relation, count, lengths):
        lengths = [random.choice(lengths) for _ in range(count)]
        return [plain_row(relation, distinct_literals(random, 8, length)) for length in lengths]

    xors = rows(Relation.XOR, random.randint(1, 7), (1, 2, 3, 3, 4, 5))
    clauses = rows(Relation.CLAUSE, random.randint(0, 3), (2, 3))
    weighted = [row._replace(weight=random.choice((-1, 3))) for row in clauses]
    return normalise(from_rows(8, xors + weighted, weighted=True))


@pytest.mark.parametrize("hide", [join_chains, Eliminator(1e9).hide_helpers])
def test_every_model_lifts_at_its_cost_and_the_optimum_stays(hide):
    random = Random(1)
    for _ in range(35):
        problem = mixed_problem(random)
        view = hide(problem)
        assert optimum(view.representation) == optimum(problem)
        models = zip(assignments(8), costs(view.representation), strict=True)
        for values, cost in [model for model in models if model[1] is not None][::7]:
            assert problem.cost(view.lift(values)) == cost


def test_reduction_keeps_the_models_and_finds_every_unit_and_equivalence(monkeypatch):
    monkeypatch.setattr(elimination, "_ROWS_PER_BATCH", 2)
    random, points = Random(2), assignments(8)
    for _ in range(35):
        problem = mixed_problem(random)
        shorter, facts = Eliminator(1).reduce(problem)
        assert costs(shorter) == costs(problem)
        xors = [r for r in each_row(problem) if r.relation == Relation.XOR or len(r.literals) == 1]
        models = np.array([v for v in points if all(holds(row, v) for row in xors)])
        assert facts.is_refuted == (len(models) == 0)
        if len(models):
            assert all(facts.cost(values) == 0 for values in models)
            short = [row for row in xors if len(row.literals) <= 2] + list(each_row(facts))
            weaker = np.array([v for v in points if all(holds(row, v) for row in short)])
            for a, b in itertools.combinations(range(9), 2):
                assert len(set(models[:, a] ^ models[:, b])) == len(
                    set(weaker[:, a] ^ weaker[:, b])
                )


@pytest.mark.parametrize("variables", [63, 64, 65, 128, 300])
def test_a_dense_system_is_solved_and_one_wrong_constant_refutes_it(variables):
    random = Random(variables)
    rows = planted_xors(random, random_values(random, variables), variables + 40, [30, 31])
    problem = from_rows(variables, rows)
    view = Eliminator(1).hide_helpers(problem)
    assert view.representation.num_constraints == 0
    assert problem.cost(view.lift(np.zeros(variables + 1, np.uint8))) == 0
    rows[-1].literals[0] ^= 1
    assert Eliminator(1).hide_helpers(from_rows(variables, rows)).representation.is_refuted


def test_a_part_over_the_budget_stays_as_it_is():
    random = Random(3)
    problem = from_rows(200, planted_xors(random, random_values(random, 200), 190, [50]))
    eliminator = Eliminator(1e-6)
    assert list(each_row(eliminator.hide_helpers(problem).representation)) == list(
        each_row(problem)
    )
    assert eliminator.skipped_rows == 190


def test_a_long_chain_becomes_one_xor_without_a_matrix():
    length = 20_000
    steps = [[2 * (length + v), 2 * (v + 1), 2 * (length + v + 1)] for v in range(1, length - 1)]
    rows = [plain_row(Relation.XOR, literals) for literals in steps]
    rows.append(plain_row(Relation.CLAUSE, [*range(2, 2 * length + 3, 2), 4 * length - 2]))
    problem = from_rows(2 * length, rows)
    view = join_chains(problem)
    assert view.representation.num_constraints == 2
    assert used_variables(view.representation).sum() == length + 2
    values = random_values(Random(4), 2 * length)
    values[2] ^= view.representation.cost(values) is None
    assert problem.cost(view.lift(values)) == 0
