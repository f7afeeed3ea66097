import itertools
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

from circuitsat.engines.interface import Turn
from circuitsat.engines.minterms.descent import WeightedDescent
from circuitsat.engines.minterms.probe import Probe
from circuitsat.engines.minterms.votes import Votes
from circuitsat.engines.minterms.walk import MintermWalk
from circuitsat.engines.table import engine
from circuitsat.model.arrays import ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.support.options import configure
from circuitsat.transform.blocks.steps import partition, propagate
from circuitsat.transform.source import Source
from tests.helpers.encodings import and_clauses, xor_clauses
from tests.helpers.minterms import SNIPPET_1, mixed_formula, scopes
from tests.helpers.oracles import circuit_models, random_circuit
from tools.papers.arithmetic import factoring
from tools.papers.searches import Search, steps_to_model

SEARCHES = [
    ("cmcf", {}),
    ("cmcf", {"partition": "consecutive"}),
    ("gforce", {}),
    ("gforce", {"probing": 0}),
    ("gforce", {"split": True}),
    ("gforce", {"variant": "paper"}),
]


def start(name, problem, settings=None, seed=0):
    spec = engine(name)
    options = configure(name, spec.options, settings or {})
    view = spec.lowering(Source(problem), options)
    return view, spec.create(view.representation, options, seed)


def uniform(random, variables, clauses, width=3, hidden=None):
    rows = []
    while len(rows) < clauses:
        row = [random.choice((-1, 1)) * v for v in random.sample(range(1, variables + 1), width)]
        if hidden is None or any(hidden[abs(x)] == (x > 0) for x in row):
            rows.append(row)
    return rows


def is_satisfiable(cnf):
    with Solver(bootstrap_with=cnf.to_clauses()) as solver:
        return solver.solve()


def ballots(blocks, choices):
    """For each block, the values that it votes for."""
    result = []
    for block, scope in enumerate(scopes(blocks)):
        choice = int(choices[block])
        if len(scope) > 6:
            result.append({scope[choice]: 1 - blocks.literals[blocks.starts[block] + choice] % 2})
        else:
            assert int(blocks.tables[block]) >> choice & 1
            result.append({variable: choice >> p & 1 for p, variable in enumerate(scope)})
    return result


def min_vote(cast):
    votes = [item for ballot in cast for item in ballot.items()]
    return sum(min(votes.count((v, 0)), votes.count((v, 1))) for v in {v for v, _ in votes})


def edge_count(cast):
    pairs = itertools.combinations(cast, 2)
    return sum(any(a[v] != b[v] for v in a.keys() & b.keys()) for a, b in pairs)


def propagated(seed):
    cnf = mixed_formula(Random(seed), 9, 5)
    return propagate(partition(cnf).representation).representation


def test_min_vote_of_table_5_1():
    blocks = partition(Cnf.from_clauses(SNIPPET_1)).representation
    votes = Votes(blocks, True, 0)
    for block, scope in enumerate(scopes(blocks)):
        votes.choose(block, 0b011 if 123 in scope else 0b001)
    tallies = np.asarray(votes.tallies).reshape(-1, 2)[[123, 24, 33, 124]]
    assert tallies[:, 1].tolist() == [0, 2, 1, 0]
    assert tallies[:, 0].tolist() == [1, 0, 1, 1]
    assert votes.disputed.to_array().tolist() == [33]
    assert votes.propose(0) == -1


@pytest.mark.parametrize("evaluate", [min_vote, edge_count])
def test_partial_updates_agree_with_evaluation_from_scratch(evaluate):
    checked = 0
    for seed in range(12):
        blocks, random = propagated(seed), Random(seed)
        if blocks.is_refuted or not blocks.num_blocks:
            continue
        votes = Votes(blocks, evaluate is min_vote, seed)
        walk = MintermWalk(blocks, votes, 0.3)
        walk.start_from(np.zeros(blocks.num_variables + 1, np.uint8))
        for _ in range(12):
            walk.run(1)
            block, choices = random.randrange(blocks.num_blocks), np.array(votes.choices)
            before, width = evaluate(ballots(blocks, choices)), len(scopes(blocks)[block])
            rows = [r for r in range(64) if int(blocks.tables[block]) >> r & 1]
            changes = {}
            for other in set(range(width) if width > 6 else rows) - {choices[block]}:
                choices[block] = other
                changes[other] = evaluate(ballots(blocks, choices)) - before
            assert walk.propose(block) == min(changes.values()) == changes[votes.proposal]
            walk.choose(block, random.choice(sorted(changes)))
            checked += 1
    assert checked > 60


def test_weighted_tallies_agree_with_their_recomputation():
    random = Random(0)
    cnf = Cnf.from_clauses(uniform(random, 20, 150) + uniform(random, 20, 10, 8))
    blocks = propagate(partition(cnf).representation, arcs=False).representation
    votes = Votes(blocks, False, 0)
    descent = WeightedDescent(votes, 0.3)
    descent.start_from(np.zeros(21, np.uint8))
    for _ in range(40):
        descent.run(5000)
        expected = np.zeros((21, 2), np.int64)
        cast = ballots(blocks, votes.choices)
        for block, scope in enumerate(scopes(blocks)):
            for variable, value in cast[block].items():
                entry = blocks.starts[block] + scope.index(variable)
                expected[variable, value] += votes.weights[entry]
        assert np.array_equal(np.asarray(votes.tallies), expected.ravel())
        assert set(votes.disputed.to_array()) == set(np.flatnonzero(expected.all(axis=1)))
    assert 1 < np.mean(votes.weights) < 1.4


def test_probing_refutes_exactly_the_unsatisfiable():
    verdicts = set()
    for seed in range(40):
        random = Random(seed)
        cnf = Cnf.from_clauses(uniform(random, 12, 42) + uniform(random, 12, 200, 7))
        blocks = partition(cnf).representation
        probe = Probe(Votes(blocks, False, seed))
        for work in (500, 10**9):
            wanted = np.array([0] + [random.randint(0, 1) for _ in range(12)], np.uint8)
            probe.start(ints(random.sample(range(1, 13), 12)), wanted)
            probe.run(work)
            values = probe.complete()
        assert probe.is_refuted != is_satisfiable(cnf)
        assert probe.is_refuted or cnf.cost(values) == 0
        verdicts.add(probe.is_refuted)
    assert verdicts == {False, True}


@pytest.mark.parametrize(("name", "settings"), SEARCHES)
def test_verdicts_on_formulas_and_circuits(name, settings):
    for seed in range(10):
        cnf, circuit = mixed_formula(Random(seed), 10, 8), random_circuit(Random(seed), 6, 30, 3)
        for problem, expected in ((cnf, is_satisfiable(cnf)), (circuit, circuit_models(circuit))):
            view, search = start(name, problem, settings, seed)
            outcome = search.run(None, Turn(0.2 if expected else 0.001))
            assert (outcome.status == Status.SAT) == bool(expected)
            if expected:
                values = view.lift(outcome.assignment)
                assert cnf.cost(values) == 0 if problem is cnf else circuit.is_satisfied_by(values)


@pytest.mark.parametrize("name", ["cmcf", "gforce", "propagate"])
@pytest.mark.parametrize("exclusive", [False, True])
def test_degenerate_formulas(name, exclusive):
    for clauses in ([], [[1, -1]], [[2, 2, 5]], [[1], [-1]], [[1, 2], [-1], [-2, -2]]):
        cnf = Cnf.from_clauses(clauses)
        outcome = start(name, cnf)[1].run(None, Turn(0.01, exclusive))
        assert outcome.status == (Status.SAT if is_satisfiable(cnf) else Status.UNSAT)
        assert outcome.assignment is None or cnf.cost(outcome.assignment) == 0


@pytest.mark.parametrize(("name", "settings"), SEARCHES[:3])
def test_advice_is_taken_and_given(name, settings):
    random = Random(0)
    hidden = np.array([0] + [random.randint(0, 1) for _ in range(400)], np.uint8)
    cnf = Cnf.from_clauses(uniform(random, 400, 2400, hidden=hidden))
    search, twin = (start(name, cnf, settings)[1] for _ in range(2))
    outcome = search.run(None, Turn(1e-4))
    assert outcome.status == Status.UNKNOWN
    assert len(outcome.backbone.frequency) == len(outcome.backbone.best[0]) == 401
    assert outcome.stats == twin.run(None, Turn(1e-4)).stats
    assert search.run(PseudoBackbone.from_optima([hidden]), Turn(1e-4)).status == Status.SAT


@pytest.mark.parametrize("name", ["gforce", "propagate"])
def test_what_propagation_learns_is_passed_on(name):
    clauses = uniform(Random(0), 200, 840)
    for n in range(201, 231, 3):
        clauses += [*xor_clauses(n, [n - 200, n - 199]), [-n]]
        clauses += and_clauses(n + 1, [n - 200, n - 199])
    cnf = Cnf.from_clauses(clauses)
    outcome = start(name, cnf)[1].run(None, Turn(1e-5))
    assert outcome.stats["fixed"] >= 10
    assert outcome.stats["equivalent"] >= 10
    assert outcome.reduced.representation.num_variables <= 190


@pytest.mark.parametrize("product", [323, 1517])
def test_the_published_gforce_does_not_freeze(product):
    """A force move that consults EdgeCount leaves the factors' bits as they were drawn."""
    search = Search("gforce", {"variant": "paper", "partition": "consecutive"}, "evaluations")
    steps = [steps_to_model(search, factoring(product), 3 * 10**6, seed) for seed in range(5)]
    assert np.isfinite(steps).all()
