"""Times one value and gradient on the seven shapes of FastFourierSAT's appendix D.

Run ``python -m tools.micro.gradients``. The baseline is that paper's formulation, differentiated
by JAX in float64: an outer sum with the roots of unity, a product, and the conjugated Walsh
coefficients; for an XOR, the plain product. Every result is compared with the baseline's.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.expansions import walsh_coefficients
from circuitsat.engines.relaxation.jax_backend import JaxBackend
from circuitsat.engines.relaxation.terms import build_objective
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import from_rows, plain_row

XOR, CARD = Relation.XOR, Relation.AT_LEAST
SHAPES = {
    "xor+card": [(XOR, 800, 8), (CARD, 1, 32)],
    "xor1": [(XOR, 200, 8)],
    "xor2": [(XOR, 400, 16)],
    "xor3": [(XOR, 800, 32)],
    "card1": [(CARD, 50, 8)],
    "card2": [(CARD, 100, 16)],
    "card3": [(CARD, 200, 32)],
}
VARIABLES = 200
BATCH = 32
TOLERANCE = 1e-4


def random_problem(shape: str, random: np.random.Generator) -> Hybrid:
    rows = []
    for relation, count, length in SHAPES[shape]:
        for _ in range(count):
            variables = 1 + random.choice(VARIABLES, length, replace=False)
            literals = 2 * variables + random.integers(2, size=length)
            rows.append(plain_row(relation, literals.tolist(), length // 2))
    return from_rows(VARIABLES, rows)


def papers_formulation(hybrid: Hybrid) -> Callable[[Any], Any]:
    """From points, as the back ends take them, to the back ends' values and gradients."""
    xors, cards = (hybrid.select(hybrid.relations == relation) for relation in (XOR, CARD))

    def signed(x: Any, rows: Hybrid) -> Any:
        literals = rows.literals.reshape(rows.num_constraints, -1)
        return x[literals >> 1] * (1 - 2 * (literals & 1))

    def objective(p: Any) -> Any:
        x, total = 1 - 2 * p, jnp.zeros(())
        if xors.num_constraints:
            total += (1 + signed(x, xors).prod(axis=1)).sum() / 2
        if cards.num_constraints:
            length = int(cards.starts[1])
            roots = np.exp(-2j * np.pi * np.arange(length + 1) / (length + 1))
            conjugated = np.fft.ifft(walsh_coefficients(length, length // 2)[::-1])
            products = jnp.prod(roots[:, None] + signed(x, cards)[:, None, :], axis=2)
            total += (products @ conjugated).real.sum()
        return total

    batched = jax.jit(jax.vmap(jax.value_and_grad(objective)))

    def evaluate(points: Any) -> Any:
        with jax.enable_x64(True):
            values, gradients = jax.device_get(batched(points.T.astype(np.float64)))
        return values, gradients.T

    return evaluate


def microseconds_per_point(evaluate: Callable[[], object], seconds: float) -> float:
    """The fastest of at least three calls."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < seconds:
        start = time.perf_counter()
        evaluate()
        times.append(time.perf_counter() - start)
    return 1e6 * min(times) / BATCH


def measure(shape: str, gradients: list[str], seconds: float) -> list[str]:
    random = np.random.default_rng(0)
    hybrid = random_problem(shape, random)
    points = random.random((VARIABLES + 1, BATCH), np.float32)
    points[0] = 0
    weights = np.ones((hybrid.num_constraints, 1), np.float32)
    paper = papers_formulation(hybrid)
    expected = paper(points)
    baseline = microseconds_per_point(partial(paper, points), seconds)
    cells = [f"{baseline:.1f}"]
    for backend in (CpuBackend, JaxBackend):
        for gradient in gradients:
            objective = build_objective(hybrid, gradient)
            evaluate = partial(backend(objective).evaluate, points, weights)
            for found, wanted in zip(evaluate(), expected, strict=True):
                np.testing.assert_allclose(found, wanted, TOLERANCE, TOLERANCE)
            taken = microseconds_per_point(evaluate, seconds)
            cells.append(f"{taken:.1f} ({baseline / taken:.1f}x)")
    return [*cells, f"{build_objective(hybrid, 'bdd').bdd.sharing_ratio:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    gradients = ["auto", "walsh", "fft", "bdd"]
    parser.add_argument("--gradients", nargs="+", choices=gradients, default=gradients)
    parser.add_argument("--seconds", type=float, default=0.2, help="time for each figure")
    arguments = parser.parse_args()
    ours = [f"{backend} {name}" for backend in ("cpu", "jax") for name in arguments.gradients]
    header = ["µs a point", "paper", *ours, "BDD sharing"]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for shape in arguments.shapes:
        cells = measure(shape, arguments.gradients, arguments.seconds)
        print("|", " | ".join([shape, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
