"""Every form on both back ends, against the papers' figures and against enumeration."""

import itertools
import math
from random import Random

import numpy as np
import pytest

from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.expansions import walsh_coefficients
from circuitsat.engines.relaxation.terms import Form, build_objective
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row, each_row, from_rows, plain_row
from circuitsat.transform.hybrid.normal import normalise
from tests.helpers.hybrids import assignments, distinct_literals, holds, random_hybrid

GRADIENTS = ("auto", "walsh", "fft", "bdd")


def jax_backend(objective):
    from circuitsat.engines.relaxation.jax_backend import JaxBackend

    return JaxBackend(objective)


BACKENDS = pytest.mark.parametrize("backend", [CpuBackend, jax_backend], ids=["cpu", "jax"])


def random_points(variables, seed=0):
    """Eight points. One is a vertex, and one has coordinates of exactly one half."""
    points = np.random.default_rng(seed).random((variables + 1, 8), np.float32)
    points[:, 0] = points[:, 0].round()
    points[::2, 1] = 0.5
    points[0] = 0
    return points


def in_the_papers_terms(row, x, gradient):
    """The Walsh expansion and its gradient at ``x``, where -1 is true."""
    points = np.repeat(np.float32([[0], *((1 - np.array(x)[:, None]) / 2)]), 8, axis=1)
    backend = CpuBackend(build_objective(from_rows(len(x), [row]), gradient))
    values, slopes = backend.evaluate(points, np.ones((1, 1), np.float32))
    return 2 * values[0] - 1, -slopes[1:, 0]


def enumerated(hybrid, points, weights):
    rows, vertices = list(each_row(hybrid)), np.array(assignments(hybrid.num_variables))
    costs = np.array([[not holds(row, values) for row in rows] for values in vertices]) @ weights

    def expectation(p):
        return (np.where(vertices[..., None], p, 1.0 - p).prod(axis=1) * costs).sum(axis=0)

    gradient = np.zeros(points.shape)
    for variable in range(1, len(points)):
        high, low = points.astype(float), points.astype(float)
        high[variable], low[variable] = 1, 0
        gradient[variable] = expectation(high) - expectation(low)
    return expectation(points), gradient


@pytest.mark.parametrize("gradient", GRADIENTS)
def test_the_worked_example(gradient):
    row = plain_row(Relation.AT_LEAST, [2, 4, 6, 8], 2)
    value, slopes = in_the_papers_terms(row, [0.5, 0.5, -0.5, -0.5], gradient)
    assert value == pytest.approx(-59 / 128, abs=1e-6)
    assert slopes == pytest.approx(np.array([19, 19, 33, 33]) / 64, abs=1e-6)


@pytest.mark.parametrize("gradient", GRADIENTS)
@pytest.mark.parametrize(
    ("relation", "bound", "by_degree", "as_truth"),
    [
        (Relation.CLAUSE, 0, [-1 / 2, 1 / 2, 1 / 2], [3 / 4, -1 / 4, -1 / 4]),
        (Relation.XOR, 0, [0, 0, 0, 1], [1 / 2, 0, 0, -1 / 2]),
        (Relation.NOT_ALL_EQUAL, 0, [-1 / 2, 0, 1 / 2, 0], [3 / 4, 0, -1 / 4, 0]),
        (Relation.AT_LEAST, 2, [0, 1 / 2, 0, -1 / 2], None),
        (Relation.AT_LEAST, 2, [-3 / 8, 3 / 8, 1 / 8, -1 / 8, -3 / 8], None),
    ],
)
def test_the_papers_tables_of_expansions(relation, bound, by_degree, as_truth, gradient):
    """FourierSAT's have -1 for true; GradSAT's, ``as_truth``, have 1 for true and 0 for false."""
    x = [0.3, -0.7, 0.9, -0.2][: len(by_degree) - 1]
    polynomials = [
        sum(map(math.prod, itertools.combinations(x, degree))) for degree in range(len(x) + 1)
    ]
    row = plain_row(relation, list(range(2, 2 * len(x) + 1, 2)), bound)
    value, _ = in_the_papers_terms(row, x, gradient)
    assert value == pytest.approx(np.dot(by_degree, polynomials), abs=1e-6)
    if as_truth:
        assert (1 - value) / 2 == pytest.approx(np.dot(as_truth, polynomials), abs=1e-6)
    if bound:
        assert (2 * walsh_coefficients(len(x), bound) - np.eye(len(x) + 1)[0]).tolist() == by_degree


@pytest.mark.parametrize("gradient", GRADIENTS)
@pytest.mark.parametrize(("backend", "problems"), [(CpuBackend, 6), (jax_backend, 1)])
def test_random_constraints_of_every_kind_agree_with_enumeration(backend, problems, gradient):
    for seed in range(problems):
        hybrid = normalise(random_hybrid(Random(seed), 8, 60, soft=1, largest=4))
        objective = build_objective(hybrid, gradient)
        assert Form.SMOOTH not in {terms.form for terms in objective.terms}
        shape = hybrid.num_constraints, 1 if seed % 2 else 8
        points, weights = random_points(8), np.random.default_rng(seed).random(shape, np.float32)
        values, slopes = backend(objective).evaluate(points, weights)
        expected_values, expected_slopes = enumerated(hybrid, points, weights)
        assert values == pytest.approx(expected_values, abs=1e-4)
        assert slopes == pytest.approx(expected_slopes, abs=1e-4)


def exact_sum(coefficients, bound, p):
    """The chance of a sum below the bound, and its gradient, by convolution in float64."""
    ahead = [np.ones(1)]
    for size, chance in zip(coefficients, p, strict=True):
        ahead.append(np.convolve(ahead[-1], [1 - chance, *[0] * (size - 1), chance]))
    failing, slopes = (np.arange(len(ahead[-1])) < bound).astype(float), []
    for size, chance, seen in list(zip(coefficients, p, ahead, strict=False))[::-1]:
        gap = failing[size:] - failing[:-size]
        slopes.append(seen @ gap)
        failing = failing[:-size] + chance * gap
    return failing[0], slopes[::-1]


@BACKENDS
@pytest.mark.parametrize(
    ("gradient", "length", "form"),
    [("fft", 1000, Form.FFT), ("auto", 1000, Form.GRID), ("walsh", 64, Form.WALSH)],
)
def test_a_long_cardinality_is_accurate(backend, gradient, length, form):
    row = plain_row(Relation.AT_LEAST, list(range(2, 2 * length + 1, 2)), length // 2)
    objective = build_objective(from_rows(length, [row]), gradient)
    assert [terms.form for terms in objective.terms] == [form]
    points = random_points(length)
    points[1:, 2] = np.arange(length) % 2
    points[1:, 3] = np.abs(points[1:, 2] - 1e-3)
    values, slopes = backend(objective).evaluate(points, np.ones((1, 1), np.float32))
    assert slopes.dtype == np.float32
    for point in range(5):
        value, slope = exact_sum([1] * length, length // 2, points[1:, point].astype(float))
        assert values[point] == pytest.approx(value, abs=1e-4)
        assert slopes[1:, point] == pytest.approx(slope, abs=1e-4)


@BACKENDS
@pytest.mark.parametrize("scale", [1, 2**80])
def test_a_sum_over_the_node_limit_is_approximated(backend, scale):
    random = Random(7)
    sizes = [random.randint(1, 50) for _ in range(60)]
    literals = [x & ~1 for x in sorted(distinct_literals(random, 60, 60))]
    row = Row(
        Relation.AT_LEAST, literals, [size * scale for size in sizes], sum(sizes) // 2 * scale
    )
    objective = build_objective(from_rows(60, [row]), "bdd", node_limit=100)
    assert objective.census() == {"smooth_terms": 1}
    points = random_points(60)
    values, slopes = backend(objective).evaluate(points, np.ones((1, 1), np.float32))
    for point in range(1, 8):
        value, slope = exact_sum(sizes, sum(sizes) // 2, points[1:, point].astype(float))
        assert values[point] == pytest.approx(value, abs=0.02)
        assert slopes[1:, point] == pytest.approx(slope, abs=0.03)
