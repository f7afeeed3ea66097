import itertools
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import each_row, from_cnf, used_variables
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.hybrid.gates import circuit_to_hybrid
from circuitsat.transform.lowerings.hybrid import as_hybrid
from circuitsat.transform.source import Source
from tests.helpers.hybrids import assignments, costs, optimum, random_hybrid, xor_clauses
from tests.helpers.oracles import circuit_models, random_circuit, random_cnf


def models(hybrid):
    pairs = zip(assignments(hybrid.num_variables), costs(hybrid), strict=True)
    return [(values, cost) for values, cost in pairs if cost is not None]


def weighted_cnf(random):
    cnf = random_cnf(random, 7, 16, (1, 2, 2, 2, 3))
    return replace(cnf, weights=np.array([random.choice((-1, 1, 1, 2)) for _ in range(16)]))


@pytest.mark.parametrize(
    "make",
    [
        lambda random: random_cnf(random, 9, 30, (2, 3, 3, 3, 4, 8)),
        weighted_cnf,
        lambda random: random_hybrid(random, 7, 4),
        lambda random: random_hybrid(random, 7, 6, soft=0.5),
    ],
    ids=["cnf", "wcnf", "hybrid", "weighted"],
)
def test_the_optimum_stays_and_models_lift_at_their_cost(make):
    random = Random(1)
    for _ in range(30):
        problem = make(random)
        view = Source(problem).view(as_hybrid)
        lowered = view.representation
        assert optimum(lowered) == optimum(
            from_cnf(problem) if isinstance(problem, Cnf) else problem
        )
        assert lowered.is_refuted or used_variables(lowered)[1:].all()
        for values, cost in models(lowered)[::5]:
            assert problem.cost(view.lift(values)) == cost


def test_a_circuit_and_its_rows_have_the_same_models():
    random = Random(2)
    for _ in range(120):
        original = random_circuit(random, 4, 6)
        circuit = simplify(original).representation
        view = circuit_to_hybrid(circuit)
        lifted = {view.lift(values).tobytes() for values, _ in models(view.representation)}
        assert lifted == {values.tobytes() for values in circuit_models(circuit)}
        view = Source(original).view(as_hybrid)
        found = models(view.representation)
        assert bool(found) == bool(lifted)
        assert all(original.is_satisfied_by(view.lift(values)) for values, _ in found)


def test_the_helpers_of_encoded_xors_disappear():
    random, clauses, fresh = Random(3), [], itertools.count(31)
    for _ in range(25):
        total, *rest = random.sample(range(1, 31), 15)
        for variable in rest:
            clauses += xor_clauses(total, variable, -(total := next(fresh)))
        clauses.append([total])
    lowered = Source(Cnf.from_clauses(clauses)).view(as_hybrid).representation
    assert lowered.num_variables == 30
    assert [(row.relation, len(row.literals)) for row in each_row(lowered)] == [
        (Relation.XOR, 15)
    ] * 25


def test_pairwise_clauses_become_a_cardinality():
    pairs = [[-a, -b] for a, b in itertools.combinations(range(1, 11), 2)]
    lowered = Source(Cnf.from_clauses(pairs)).view(as_hybrid).representation
    ((relation, literals, _, bound, _),) = each_row(lowered)
    assert (relation, sorted(literals), bound) == (Relation.AT_LEAST, list(range(3, 23, 2)), 9)


def test_the_clauses_of_a_cut_edge_become_one_soft_xor():
    cnf = Cnf.from_clauses([[1, 2], [2, -3], [-2, -1], [3, -2], [1, 3], [-1, -3]])
    cnf = replace(cnf, weights=np.array([4, 5, 4, 5, 6, 7]))
    lowered = Source(cnf).view(as_hybrid).representation
    assert sorted(lowered.weights[lowered.relations == Relation.XOR]) == [4, 5]
    assert costs(lowered) == costs(from_cnf(cnf))
