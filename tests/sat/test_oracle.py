"""The incremental solvers against brute force."""

import itertools
import random

import pytest

from circuitsat.model.arrays import FALSE, TRUE
from circuitsat.sat.oracle import Oracle

VARIABLES = 5
ASSIGNMENTS = [(0, *bits) for bits in itertools.product((0, 1), repeat=VARIABLES)]


def satisfies(values, clauses, assumptions):
    rows = [*clauses, *([literal] for literal in assumptions)]
    return all(any(values[x >> 1] != x & 1 for x in row) for row in rows)


@pytest.mark.parametrize("light", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_answers_agree_with_brute_force_as_clauses_are_added(seed, light):
    rng, oracle = random.Random(seed), Oracle(seed, light=light)
    clauses = [list(range(2, 2 * VARIABLES + 2, 2))]
    for _ in range(30):
        oracle.add_clause(clauses[-1])
        assumed = rng.sample(range(2 * VARIABLES + 2), 2)
        answer = oracle.solve(assumed)
        assert answer == any(satisfies(values, clauses, assumed) for values in ASSIGNMENTS)
        assert not answer or satisfies(oracle.model(), clauses, assumed)
        clauses.append(rng.sample(range(2 * VARIABLES + 2), 3))


def test_the_core_leaves_out_idle_assumptions():
    oracle = Oracle()
    oracle.add_clause([3, 5, FALSE])
    assert oracle.solve([6, 2, TRUE, 4]) is False
    assert sorted(oracle.core()) == [2, 4]
