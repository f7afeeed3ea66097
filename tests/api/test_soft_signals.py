import itertools
import random

import pytest

import circuitsat
from circuitsat import Builder, InputError


def random_problem(seed):
    """A builder, and for each assignment of its inputs the cost, or None if it is no solution."""
    rng, builder = random.Random(seed), Builder()
    rows = list(itertools.product([False, True], repeat=5))
    signals = [(builder.input(f"x{i}"), [row[i] for row in rows]) for i in range(5)]
    for _ in range(14):
        (a, left), (b, right), (c, third) = (rng.choice(signals) for _ in range(3))
        columns = list(zip(left, right, third, strict=True))
        signals.append(
            rng.choice(
                [
                    (a & ~b, [x and not y for x, y, _ in columns]),
                    (a ^ b, [x != y for x, y, _ in columns]),
                    (builder.ite(a, b, c), [y if x else z for x, y, z in columns]),
                    (builder.at_least(2, [a, b, c]), [sum(column) >= 2 for column in columns]),
                ]
            )
        )
    costs = [0] * len(rows)
    for signal, values in [*rng.sample(signals, 9), (False, [False] * len(rows))]:
        weight = rng.randrange(9)
        builder.soft(signal, weight)
        costs = [cost + weight * (not value) for cost, value in zip(costs, values, strict=True)]
    signal, values = signals[-1]
    (builder.constrain if seed % 2 else builder.bad)(signal)
    return builder, {row: cost for row, cost, ok in zip(rows, costs, values, strict=True) if ok}


@pytest.mark.parametrize("seed", range(12))
def test_the_least_cost_is_that_of_enumeration(seed):
    builder, costs = random_problem(seed)
    result = circuitsat.solve(builder, jobs=1, timeout=20)
    if not costs:
        assert result.status.value == "unsat"
        return
    assert result.cost == min(costs.values())
    assert costs[tuple(result.values[f"x{i}"] for i in range(5))] == result.cost


@pytest.mark.parametrize("weight", [-1, 0.5, "3", 2**63])
def test_a_weight_is_a_whole_number(weight):
    builder = Builder()
    with pytest.raises(InputError, match="whole number"):
        builder.soft(builder.input("a"), weight)


def test_soft_signals_do_not_go_with_latches():
    builder = Builder()
    latch = builder.latch("q")
    builder.set_next(latch, ~latch)
    builder.soft(latch)
    with pytest.raises(InputError, match="no latch"):
        circuitsat.load(builder)
