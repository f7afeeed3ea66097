from random import Random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from circuitsat.model.arrays import from_dimacs
from circuitsat.model.circuit import Circuit
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row, from_rows
from circuitsat.model.weights import HARD
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.hybrid import encode
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source
from tests.helpers.hybrids import assignments, costs, optimum, random_hybrid


@pytest.fixture(params=["diagrams", "adders"])
def _encoding(request, monkeypatch):
    if request.param == "adders":
        monkeypatch.setattr(encode, "size_bound", lambda row: 10**9)


@pytest.mark.usefixtures("_encoding")
@pytest.mark.parametrize("largest", [9, 2**70])
def test_the_models_are_the_same(largest):
    random = Random(3)
    for _ in range(100):
        hybrid = random_hybrid(random, 6, 2, largest=largest)
        view = encode.hybrid_to_discrete(hybrid)
        problem = view.representation
        for values, cost in zip(assignments(6), costs(hybrid), strict=True):
            pushed = view.push(values)
            if isinstance(problem, Circuit):
                assert problem.is_satisfied_by(pushed) == (cost == 0)
            else:
                assert problem.cost(pushed) == cost


@pytest.mark.usefixtures("_encoding")
def test_weighted_clauses_have_the_same_optimum():
    random = Random(4)
    for _ in range(100):
        hybrid = random_hybrid(random, 6, 6, soft=0.8)
        view = Source(hybrid).view(as_cnf)
        cnf, formula = view.representation, WCNF()
        if cnf.is_refuted:
            assert optimum(hybrid) is None
            continue
        for clause, weight in zip(cnf.to_clauses(), cnf.weights.tolist(), strict=True):
            formula.append(clause, None if weight == HARD else weight)
        with RC2(formula) as solver:
            model = solver.compute()
            assert optimum(hybrid) == (None if model is None else solver.cost + cnf.offset)
        if model:
            values = assignments(0)[0].repeat(cnf.num_variables + 1)
            literals = from_dimacs(model)
            values[literals >> 1] = 1 - (literals & 1)
            assert hybrid.cost(view.lift(values)) == optimum(hybrid)


def test_an_equation_of_two_long_numbers_stays_linear_and_propagates():
    bits = 200
    literals = [2 * v + (v > bits) for v in range(1, 2 * bits + 1)]
    equal = Row(Relation.EXACTLY, literals, [1 << i for i in range(bits)] * 2, 2**bits - 1)
    differ = Row(Relation.XOR, [2 * 77, 2 * (77 + bits)], [1, 1])
    cnf = Source(from_rows(2 * bits, [equal, differ])).view(as_cnf).representation
    assert cnf.num_constraints < 40 * bits
    oracle = Oracle()
    oracle.add(cnf)
    assert oracle.solve(conflicts=2000) is False
