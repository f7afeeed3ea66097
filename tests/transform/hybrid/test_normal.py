import math
from random import Random

import pytest

from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import each_row, from_rows
from circuitsat.transform.hybrid.normal import normalise
from tests.helpers.hybrids import SHAPES, assignments, costs, holds, random_hybrid, random_row


@pytest.mark.parametrize("largest", [9, 2**70])
def test_every_assignment_keeps_its_cost(largest):
    random = Random(1)
    for _ in range(150):
        hybrid = random_hybrid(random, 5, soft=random.choice((0, 0.8)), largest=largest)
        normal = normalise(hybrid)
        assert costs(normal) == costs(hybrid) == [normal.cost(v) for v in assignments(5)]


def test_rows_are_normal_even_with_constant_literals():
    random = Random(2)
    for _ in range(1500):
        literals = [random.randrange(10) for _ in range(random.randrange(6))]
        hybrid = from_rows(4, [random_row(random, random.choice(SHAPES), literals)])
        normal = normalise(hybrid)
        assert costs(normal) == costs(hybrid)
        for row in each_row(normal):
            variables = [literal >> 1 for literal in row.literals]
            assert len(set(variables) - {0}) == len(variables)
            assert not all(holds(row, values) for values in assignments(4))
            if row.relation in (Relation.AT_LEAST, Relation.EXACTLY):
                assert min(row.coefficients) > 0
                assert math.gcd(*row.coefficients) == 1
            if row.relation == Relation.AT_LEAST:
                assert min(row.coefficients) < row.bound >= max(row.coefficients)
