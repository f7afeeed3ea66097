import operator
from random import Random

import numpy as np
import pytest

from circuitsat.formats import read, render
from circuitsat.formats.answers.text import parse_answer
from circuitsat.support.errors import InputError, UsageError
from tests.helpers.costs import costs
from tests.helpers.oracles import bit_rows

RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}


def random_sum(random, scale, products):
    """Terms as text, and their total under each assignment of four variables."""
    text, totals = "", [0] * 16
    for _ in range(random.randint(1, 4)):
        factor = random.randint(-3, 3) * scale
        width = random.choice((1, 1, 2, 3)) if products else 1
        literals = [(random.randrange(4), random.randint(0, 1)) for _ in range(width)]
        text += f"{factor:+} " + "".join(f"{'~' * negated}x{v + 1} " for v, negated in literals)
        for row, bits in enumerate(bit_rows(4)):
            totals[row] += factor * all(bits[v] != negated for v, negated in literals)
    return text, totals


def random_opb(random, scale, products):
    objective, expected = random_sum(random, min(scale, 2**61), products)
    lines = ["* #variable= 4 #constraint= 2", f"min: {objective};"]
    for _ in range(2):
        text, totals = random_sum(random, scale, products)
        sign, bound = random.choice(list(RELATIONS)), random.choice(totals)
        lines.append(f"{text}{sign} {bound} ;")
        holds = [RELATIONS[sign](total, bound) for total in totals]
        expected = [cost if held else None for cost, held in zip(expected, holds, strict=True)]
    return "\n".join(lines).encode(), expected


@pytest.mark.parametrize("scale", [1, 2**59, 2**61, 10**40])
def test_costs_match_the_sums_as_written(scale):
    for seed in range(40):
        data, expected = random_opb(Random(seed), scale, products=True)
        instance = read(data)
        models = (" ".join(f"{'-' * (1 - x)}x{v}" for v, x in enumerate(b, 1)) for b in bit_rows(4))
        assignments = [parse_answer(instance, f"v {model}").assignment for model in models]
        assert [instance.problem.cost(values) for values in assignments] == expected
        coefficients, bounds = instance.problem.coefficients, instance.problem.bounds
        fits = max(sum(coefficients.tolist()), *map(abs, bounds.tolist())) < 2**63
        assert coefficients.dtype == bounds.dtype == (np.int64 if fits else object)
        assert coefficients.min() >= 0


def test_more_rows_than_one_block():
    problem = read(b"-2 x1 +3 x2 <= 1 ;\n+1 x1 +1 ~x2 >= 1 ;\n-1 x1 = -1 ;\n" * 12_000).problem
    assert problem.literals.tolist() == [2, 5, 2, 5, 3] * 12_000
    assert problem.bounds.tolist() == [2, 0, 0] * 12_000


def test_a_helper_is_forced_to_equal_its_product():
    instance = read(b"+1 x1 ~x2 +1 ~x2 x1 >= 0 ;")
    assert (instance.helper_variables, instance.helper_constraints) == (1, 3)
    assert costs(instance.problem) == [0 if y == a & 1 - b else None for a, b, y in bit_rows(3)]


@pytest.mark.parametrize("scale", [1, 2**61, 10**40])
def test_round_trip(scale):
    for seed in range(40):
        data, expected = random_opb(Random(seed), scale, products=False)
        assert costs(read(render(read(data).problem, "opb")).problem) == expected


@pytest.mark.parametrize(
    "text",
    [
        "+2 x1 -1 x2 >= 1 ;",
        "2*x1 -1*x2>=+1;",
        "* note\n+ 2 * x1\n* inside\n - 1 x2\n>= 1\n; * after",
        "-2 x1 +1 x2 <= -1;",
    ],
)
def test_spellings(text):
    assert costs(read(text.encode()).problem) == [None, None, 0, 0]


@pytest.mark.parametrize(
    "data", [b"p cnf 3 3\n1 -2 0\nn 1 2 3 0\nd -1 2 3 0", b"h 1 2 0\n3 1 0\n4 0\n", b"p cnf 1 1\n0"]
)
def test_dimacs_as_opb(data):
    problem = read(data).problem
    again = read(render(problem, "opb"))
    assert (costs(again.problem), again.warnings) == (costs(problem), ())


@pytest.mark.parametrize(("data", "cause"), [(b"p cnf 1 1\nx 1 0", "XORs"), (b"3 1 2 0", "soft")])
def test_what_cannot_be_written(data, cause):
    with pytest.raises(UsageError, match=cause):
        render(read(data).problem, "opb")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("+1 x1 >= 1 ;\n+1 x2 >= 1", "2: expected ';' after the bound, found the end of the file"),
        ("+1 x1 > 0 ;", "1: expected a term such as '+2 x1', or '>=', '=' or '<=', found '>'"),
        ("+1 x1 +0.5 x2 >= 1 ;", "1: expected an integer, found '0.5'"),
        ("+1 x1 +1 ~2 >= 1 ;", "1: expected a variable, such as x1, found '2'"),
        ("min: +1 x1 ;\nmin: +1 x2 ;", "2: there is a second objective"),
        (f"*\nmin: +{2**63} x1 ;", "2: a coefficient of the objective exceeds the limit"),
        (f"+{'9' * 5000} x1 >= 1 ;", "1: a number is longer than the limit of 4000 digits"),
        ("* #variable= 2 #constraint= 1\n", "1: there is no constraint"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        read(text.encode())
    assert str(error.value).startswith("<memory>:" + message)
