"""Random weighted formulas and their optima by enumeration."""

from dataclasses import replace

import numpy as np

from circuitsat.model.cnf import Cnf
from circuitsat.model.weights import HARD, MAX_WEIGHT
from tests.helpers.oracles import bit_rows, random_cnf

WEIGHT_MIXES = (
    (1,),
    (7, 7, 0),
    (HARD, 1),
    (HARD, HARD, HARD, 3),
    (0, 1, 2, 3, 5, 8, 100),
    (HARD, 0, 1, 2, 3, 5, 8),
    (HARD, MAX_WEIGHT, MAX_WEIGHT - 1, MAX_WEIGHT - 2, 2**62, 1),
)


def weighted(clauses, weights):
    return replace(Cnf.from_clauses(clauses), weights=np.array(weights, np.int64))


def random_wcnf(random, variables=7, clauses=26):
    """With empty soft clauses, zero and huge weights, an offset, and at times no feasible model."""
    cnf = random_cnf(random, variables, clauses, widths=(0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4))
    mix = random.choice(WEIGHT_MIXES)
    weights = np.array([random.choice(mix) for _ in range(clauses)], np.int64)
    weights[(np.diff(cnf.starts) == 0) & (weights == HARD)] = 4
    return replace(cnf, weights=weights, offset=random.choice((0, 0, 11, -5)))


def cost_of(cnf, values):
    """``None`` if a hard clause is false."""
    return _cost(cnf.to_clauses(), cnf, values)


def _cost(clauses, cnf, values):
    false = [
        weight
        for clause, weight in zip(clauses, cnf.weights.tolist(), strict=True)
        if not any(values[abs(x)] == (x > 0) for x in clause)
    ]
    return None if HARD in false else sum(false) + cnf.offset


def least_cost(cnf):
    clauses = cnf.to_clauses()
    costs = (_cost(clauses, cnf, (0, *bits)) for bits in bit_rows(cnf.num_variables))
    return min((cost for cost in costs if cost is not None), default=None)


def planted_cnf(random, variables, clauses, width=3):
    """Uniform random clauses, apart from all being true under one hidden assignment."""
    hidden = [random.choice((-1, 1)) for _ in range(variables + 1)]
    rows = []
    while len(rows) < clauses:
        row = [random.choice((-1, 1)) * v for v in random.sample(range(1, variables + 1), width)]
        if any(x * hidden[abs(x)] > 0 for x in row):
            rows.append(row)
    return Cnf.from_clauses(rows, variables)
