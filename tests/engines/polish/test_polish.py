from random import Random

import numpy as np
import pytest

from circuitsat.engines.polish.landscape import Landscape
from circuitsat.engines.polish.layout import Layout
from circuitsat.engines.polish.polisher import Polisher
from circuitsat.engines.polish.walk import HybridWalk
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import each_row, from_rows, plain_row
from circuitsat.model.weights import HARD
from circuitsat.transform.hybrid.normal import normalise
from tests.helpers.hybrids import holds, optimum, random_hybrid, random_values


def penalty(row, values):
    if row.relation not in (Relation.AT_LEAST, Relation.EXACTLY) or holds(row, values):
        return 1 - holds(row, values)
    terms = zip(row.literals, row.coefficients, strict=True)
    total = sum(size for literal, size in terms if values[literal >> 1] != literal & 1)
    return abs(row.bound - total) / np.mean(row.coefficients)


def test_gains_and_cost_equal_their_recomputation_after_every_move():
    random = Random(1)
    for seed in range(25):
        hybrid = normalise(random_hybrid(random, 6, 14, soft=0.6))
        layout, rows = Layout(hybrid), list(each_row(hybrid))
        hard = [row for row in rows if row.weight == HARD]
        land = Landscape(layout)
        walk = HybridWalk(land, seed)
        walk.start(random_values(random, 6))
        for step in range(12):
            walk.repair(1, -1) if step % 4 else walk.anneal(1, 1, 1)
            values, (hard_gain, soft_gain, weights) = land.assignment(), land.gains()
            points = [values ^ (np.arange(7) == v) * np.uint8(v > 0) for v in range(7)]
            burden = (
                np.array([[penalty(r, p) for r in hard] for p in points]) @ weights[: len(hard)]
            )
            cost = [sum(r.weight for r in rows if r.weight > 0 and not holds(r, p)) for p in points]
            assert hard_gain == pytest.approx(burden[0] - burden, abs=1e-9)
            assert soft_gain * layout.unit == pytest.approx(cost[0] - np.array(cost), abs=1e-9)
            assert land.cost * layout.unit == pytest.approx(cost[0], abs=1e-9)
            assert set(land.violated_rows()) == {
                i for i, r in enumerate(hard) if penalty(r, values)
            }


@pytest.mark.parametrize(("soft", "largest"), [(0, 9), (0.7, 9), (1, 9), (0.7, 2**70)])
def test_polishing_reaches_the_optimum(soft, largest):
    random = Random(2)
    shapes = ("clause", "xor", "nae", "card", "count", "linear", "table")
    misses = 0
    for seed in range(30):
        hybrid = normalise(random_hybrid(random, 7, 12 if soft else 4, shapes, soft, largest))
        polisher = Polisher(hybrid, seed)
        for _ in range(3):
            list(polisher.polish(random_values(random, 7), 3e-4))
        assert polisher.best is None or hybrid.cost(polisher.best) == polisher.best_cost
        misses += polisher.best_cost != optimum(hybrid)
    # The search sees only the high bits of a huge sum, and these bounds turn on its lowest.
    assert misses <= (0 if largest < 2**61 else 5)


def test_marginals_of_independent_variables_are_exact():
    rows = [plain_row(Relation.CLAUSE, [3], weight=1), plain_row(Relation.CLAUSE, [4], weight=3)]
    walk = HybridWalk(Landscape(Layout(from_rows(2, rows, weighted=True))), 0)
    walk.start(np.zeros(3, np.uint8))
    assert walk.marginals(5, 0.5)[1:] == pytest.approx(1 / (1 + np.exp([1, -3])))
