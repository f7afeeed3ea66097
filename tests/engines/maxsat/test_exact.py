import itertools
from random import Random

import numpy as np
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from circuitsat.engines.interface import Turn
from circuitsat.engines.maxsat.engine import ExactMaxSat
from circuitsat.engines.maxsat.exchange import ExchangeSearch
from circuitsat.engines.maxsat.objective import Incumbent, Objective
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Status
from circuitsat.model.weights import HARD, MAX_WEIGHT
from circuitsat.support.errors import SolverError
from tests.helpers.maxsat import cost_of, least_cost, random_wcnf, weighted


def finish(cnf, effort=0.002, **turn):
    engine = ExactMaxSat(cnf, 0)
    outcomes = [engine.run(None, Turn(effort, **turn))]
    while not outcomes[-1].exhausted:
        outcomes.append(engine.run(None, Turn(effort, **turn)))
    return outcomes


def covering(random, variables, rows):
    """Weighted set cover."""
    hard = [random.sample(range(1, variables + 1), 3) for _ in range(rows)]
    prices = [random.randint(1, 20) for _ in range(variables)]
    return weighted(hard + [[-v] for v in range(1, variables + 1)], [HARD] * rows + prices)


def test_optima_agree_with_enumeration():
    random = Random(1)
    seen = set()
    for _ in range(200):
        cnf = random_wcnf(random)
        least = least_cost(cnf)
        known = None if least is None else random.choice((None, least, least + 1))
        outcomes = finish(cnf, best_cost=known)
        seen.add(outcomes[-1].status)
        if least is None:
            assert outcomes[-1].status is Status.UNSAT
            continue
        assert outcomes[-1].status is Status.OPTIMUM
        assert cost_of(cnf, outcomes[-1].assignment) == least
        assert all(outcome.stats["lower_bound"] <= least for outcome in outcomes)
    assert seen == {Status.OPTIMUM, Status.UNSAT}


def test_larger_optima_agree_with_rc2_over_many_turns():
    random = Random(2)
    for _ in range(4):
        cnf = covering(random, 40, 100)
        formula = WCNF()
        for clause, weight in zip(cnf.to_clauses(), cnf.weights.tolist(), strict=True):
            formula.append(clause, None if weight == HARD else weight)
        with RC2(formula, exhaust=True, minz=True) as peer:
            peer.compute()
            least = peer.cost
        reports = []
        outcomes = finish(cnf, improved=reports.append)
        assert len(outcomes) > 3
        assert outcomes[0].status is Status.SAT
        costs = [cost_of(cnf, values) for values in reports]
        assert costs == sorted(set(costs), reverse=True)
        assert costs[-1] == outcomes[-1].stats["cost"] == least


def test_sums_beyond_64_bits_are_exact():
    pairs = [[-a, -b] for a, b in itertools.combinations(range(1, 7), 2)]
    units = [[v] for v in range(1, 7)] * 2
    weights = [MAX_WEIGHT - v for v in range(6)] * 2
    last = finish(weighted(pairs + units, [HARD] * len(pairs) + weights))[-1]
    assert last.stats["cost"] == 10 * MAX_WEIGHT - 30
    assert last.assignment.tolist() == [0, 1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("clauses", "weights", "cost"),
    [([], [], 0), ([[]], [3], 3), ([[1], [-1]], [0, 0], 0), ([[1, 2]], [HARD], 0)],
)
def test_degenerate_formulas(clauses, weights, cost):
    last = finish(weighted(clauses, weights))[-1]
    assert (last.status, last.stats["cost"]) == (Status.OPTIMUM, cost)


def test_advice_is_taken_only_if_it_is_feasible():
    cnf = covering(Random(3), 40, 100)
    best = finish(cnf)[-1]
    advice = PseudoBackbone.from_optima([np.zeros(41, np.uint8), best.assignment])
    assert ExactMaxSat(cnf, 0).run(advice, Turn(0)).stats["cost"] == best.stats["cost"]


def test_an_impossible_best_cost_is_an_error_and_no_verdict():
    with pytest.raises(SolverError, match="no model has the cost"):
        finish(weighted([[1], [-1]], [5, 5]), best_cost=2)


def test_the_target_cost_ends_a_turn():
    cnf = covering(Random(4), 300, 1500)
    outcome = ExactMaxSat(cnf, 0).run(None, Turn(1e6, target_cost=2400))
    assert outcome.status is Status.SAT
    assert cost_of(cnf, outcome.assignment) <= 2400


def test_exchanges_alone_come_close_to_the_optimum():
    cnf = covering(Random(5), 40, 100)
    incumbent = Incumbent(cnf)
    incumbent.offer(np.array([0] + [1] * 40, np.uint8))
    steps = ExchangeSearch(Objective(cnf), incumbent, 0).steps()
    for _ in range(3000):
        next(steps)
    assert cost_of(cnf, incumbent.values) <= 1.05 * finish(cnf)[-1].stats["cost"]


def test_exchanges_end_once_no_soft_clause_is_false():
    cnf = weighted([[1, 2], [1], [2], [-1, 3]], [HARD, 3, 2, 1])
    incumbent = Incumbent(cnf)
    incumbent.offer(np.array([0, 0, 1, 0], np.uint8))
    steps = ExchangeSearch(Objective(cnf), incumbent, 0).steps()
    assert len(list(itertools.islice(steps, 100))) < 100
    assert incumbent.cost == 0


def test_a_proof_that_is_out_of_reach_gets_little_work():
    signs = list(itertools.product((1, -1), repeat=2))
    clauses = [[a * v, b * (v + 1)] for v in range(1, 2000, 2) for a, b in signs]
    cnf = weighted(clauses, [1] * len(clauses))
    alone, shared = (
        ExactMaxSat(cnf, 0).run(None, Turn(0.5, exclusive, best_cost=1000)).stats["cores"]
        for exclusive in (True, False)
    )
    assert alone > 10 * max(shared, 1)
