from random import Random

import numpy as np
import pytest

from circuitsat.engines.gauss.engine import create, lower
from circuitsat.engines.interface import Turn
from circuitsat.engines.options import GaussOptions
from circuitsat.model.circuit import Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import from_rows, plain_row
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source
from tests.helpers.hybrids import (
    distinct_literals,
    holds,
    noisy_parities,
    optimum,
    planted_xors,
    random_hybrid,
    random_values,
    solve_with,
    xor_clauses,
)
from tests.helpers.oracles import (
    circuit_models,
    cnf_models,
    late_literals,
    random_cnf,
    random_gates,
)


def first_turn(problem):
    return create(problem, GaussOptions(), 0).run(None, Turn(0.01))


def test_without_xors_it_is_done_at_once():
    outcome = first_turn(random_cnf(Random(1), 30, 60, widths=(3,)))
    assert (outcome.status, outcome.exhausted, outcome.reduced) == (Status.UNKNOWN, True, None)


@pytest.mark.parametrize("charge", [1, -1])
def test_parity_on_a_cubic_graph_is_decided_from_its_clauses(charge):
    """A ring with spokes. Each edge is in two XORs, so the number of odd vertices must be even."""
    size = 400
    vertices = [(v + 1, (v + 1) % size + 1, size + v % (size // 2) + 1) for v in range(size)]
    vertices[0] = (charge * vertices[0][0], *vertices[0][1:])
    cnf = Cnf.from_clauses(clause for edges in vertices for clause in xor_clauses(*edges))
    outcome, model = solve_with("gauss", cnf)
    assert outcome.status == (Status.SAT if charge == 1 else Status.UNSAT)
    assert charge == -1 or cnf.cost(model) == 0


def test_what_it_derives_is_handed_on_once():
    clauses = [*xor_clauses(1, 2, 3), *xor_clauses(1, 2, -4), [1, 2, 3, 4, 5]]
    cnf = Cnf.from_clauses(clauses)
    reduced = first_turn(cnf).reduced.representation
    assert sorted(map(sorted, reduced.to_clauses()[len(clauses) :])) == [[-4, -3], [3, 4]]
    assert np.array_equal(cnf_models(reduced), cnf_models(cnf))
    assert first_turn(reduced).reduced is None


def test_verdicts_and_reductions_of_circuits_are_sound():
    random, seen = Random(2), set()
    for _ in range(150):
        builder = random_gates(random, 5, random.randint(3, 9), (Kind.XOR,))
        constraints = late_literals(random, builder, 3)
        if random.random() < 0.7:
            constraints.append(builder.raw_gate(Kind.AND, distinct_literals(random, 5, 5)) ^ 1)
        circuit = builder.finish(constraints)
        view = lower(Source(circuit), GaussOptions())
        if view.representation.is_refuted:
            continue
        outcome = first_turn(view.representation)
        seen.add("reduced" if outcome.reduced else outcome.status)
        assert outcome.status != Status.UNSAT or not circuit_models(circuit)
        if outcome.status == Status.SAT:
            assert circuit.is_satisfied_by(view.lift(outcome.assignment))
        if outcome.reduced:
            whole = view.then(outcome.reduced)
            models = circuit_models(whole.representation)
            assert bool(models) == bool(circuit_models(circuit))
            assert all(circuit.is_satisfied_by(whole.lift(values)) for values in models)
    assert seen == {"reduced", Status.SAT, Status.UNSAT, Status.UNKNOWN}


@pytest.mark.parametrize("soft", [0, 0.3])
def test_verdicts_on_hybrid_problems_are_sound(soft):
    random, seen = Random(3), set()
    for _ in range(120):
        shapes = ("xor",) * 5 + ("clause", "card")
        hybrid = random_hybrid(random, 8, random.randint(1, 8), shapes, soft)
        outcome, model = solve_with("gauss", hybrid, 0.02)
        seen.add(outcome.status)
        assert outcome.status != Status.UNSAT or optimum(hybrid) is None
        assert model is None or hybrid.cost(model) is not None
        assert outcome.status != Status.OPTIMUM or hybrid.cost(model) == optimum(hybrid)
    assert {Status.UNSAT, Status.OPTIMUM if soft else Status.SAT} <= seen


def test_parity_learning_with_a_tolerance():
    rows = [row._replace(weight=1) for row in noisy_parities(Random(4), 50, 120, 12)]
    problem = from_rows(50, rows, weighted=True)
    assert problem.cost(solve_with("gauss", problem, target_cost=12)[1]) <= 12


def test_parity_learning_in_clauses_with_scrambled_signs():
    random = Random(5)
    rows = noisy_parities(random, 32, 64, 6)
    noise = [2 * v + random.getrandbits(1) for v in range(33, 97)]
    rows = [plain_row(Relation.XOR, [*row.literals, x]) for row, x in zip(rows, noise, strict=True)]
    rows.append(plain_row(Relation.AT_LEAST, [x ^ 1 for x in noise], 58))
    cnf = Source(from_rows(96, rows)).view(as_cnf).representation
    outcome, model = solve_with("gauss", cnf)
    assert outcome.stats["code_length"] == 64
    assert cnf.cost(model) == 0


@pytest.mark.parametrize("cardinality", [False, True])
def test_long_xors_with_clauses(cardinality):
    random = Random(6)
    secret = random_values(random, 100)
    clauses = [plain_row(Relation.CLAUSE, distinct_literals(random, 100, 5)) for _ in range(400)]
    rows = [row for row in clauses if holds(row, secret)] + planted_xors(random, secret, 45, [50])
    if cardinality:
        rows.append(plain_row(Relation.AT_LEAST, list(range(2, 202, 2)), int(secret.sum())))
    problem = from_rows(100, rows)
    assert problem.cost(solve_with("gauss", problem)[1]) == 0
    assert solve_with("gauss", problem, search=False)[1] is None
