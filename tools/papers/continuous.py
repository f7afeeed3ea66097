"""The benchmarks of FourierSAT, GradSAT and FastFourierSAT, and what our additions bring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean
from typing import Any

import circuitsat
from tools.papers import hybrids
from tools.papers.hybrids import Problem
from tools.papers.report import Finding, Lab

Generator = Callable[[int, int], Problem]
Solvers = dict[str, dict[str, Any]]
_SECONDS, _SEEDS = 2.0, 3
# A cut has tens of thousands of edges, and one descent of a library optimiser takes seconds.
_CUT_SECONDS = 8.0
_SOLVERS: Solvers = {
    "fouriersat": {"recipe": "fouriersat"},
    "gradsat": {"recipe": "gradsat"},
    "fastfouriersat": {"recipe": "fastfouriersat"},
    "default": {},
    "cls": {"engines": "cls"},
    "cls, no descent": {"engines": "cls", "options": {"cls.steps": 1}},
    "cls, no polish": {"engines": "cls", "options": {"cls.polish": 0}},
}
# With the sizes that we run, and what the papers report for theirs.
_DECISIONS: dict[str, tuple[Generator, tuple[int, ...], str]] = {
    "Vertex cover": (hybrids.vertex_cover, (50, 100, 150), "FourierSAT 94%"),
    "Parity with errors": (
        hybrids.parity_with_errors,
        (16, 32, 50),
        "FourierSAT 100% up to 32 bits; up to 60, GradSAT 60% and FastFourierSAT 100%",
    ),
    "CNF, XOR, cardinality": (hybrids.cnf_xor_cardinality, (50, 100, 150), "FourierSAT 62%"),
    "Cardinalities": (hybrids.cardinalities, (50, 150, 250), "GradSAT 96%; FastFourierSAT 100%"),
}
_CUTS = {256: "GradSAT 95.9; FastFourierSAT 100", 512: "GradSAT 94.5; FastFourierSAT 99.9"}


def _results(
    solvers: Solvers, generate: Generator, size: int, seconds: float, seed: int
) -> list[tuple[bool, int | None]]:
    """For each solver, whether it has found a model, and its cost. ``solve`` checks both."""
    text, tolerance = generate(size, seed)
    instance, found = circuitsat.load(text), []
    for arguments in solvers.values():
        result = circuitsat.solve(
            instance, tolerance=tolerance, timeout=seconds, jobs=1, seed=seed, **arguments
        )
        if result.failures:
            raise SystemExit(result.failures[0])
        found.append((result.status in ("sat", "optimum"), result.cost))
    return found


def continuous(lab: Lab) -> Iterator[Finding]:
    yield _decisions(lab)
    yield _cuts(lab)


def _decisions(lab: Lab) -> Finding:
    runs = {
        name: [
            lab.seeded(partial(_results, _SOLVERS, generate, n, _SECONDS), _SEEDS)
            for n in lab.some(sizes)
        ]
        for name, (generate, sizes, _) in _DECISIONS.items()
    }
    rows, shares = [], []
    for name, (_, sizes, published) in _DECISIONS.items():
        problems = [problem for size in runs[name] for problem in size]
        shares.append([100 * fmean(ok for ok, _ in own) for own in zip(*problems, strict=True)])
        rows.append(
            [f"{name}, {sizes[0]} to {sizes[-1]}", *(f"{x:.0f}%" for x in shares[-1]), published]
        )
    return Finding(
        "Hybrid constraints",
        f"The share solved of {3 * _SEEDS} problems a row, by variables, in {_SECONDS:g} s on one "
        "core. The papers had a minute or more, and 16 to 24 cores or a GPU.",
        ["Problem", *_SOLVERS, "The papers"],
        rows,
        "% solved",
        dict(zip(_SOLVERS, zip(*shares, strict=True), strict=True)),
    )


def _cuts(lab: Lab) -> Finding:
    solvers = _SOLVERS | {"cdcl": {"engines": "cdcl"}}
    runs = {
        n: lab.seeded(partial(_results, solvers, hybrids.max_cut, n, _CUT_SECONDS), 2)
        for n in lab.some(_CUTS)
    }
    rows, means = [], []
    for size, graphs in runs.items():
        scores = [_scores([cost for _, cost in graph]) for graph in graphs]
        means.append([fmean(own) for own in zip(*scores, strict=True)])
        rows.append([f"{size} vertices", *(f"{x:.1f}" for x in means[-1]), _CUTS[size]])
    return Finding(
        "Max-Cut",
        f"FastFourierSAT's score after {_CUT_SECONDS:g} s on one core, over two graphs: 100 for "
        "the best cut of any solver, about 0 for the worst, and 0 for none. As in the paper, a "
        "CDCL solver takes part.",
        ["Graph", *solvers, "The paper"],
        rows,
        "score",
        dict(zip(solvers, zip(*means, strict=True), strict=True)),
    )


def _scores(costs: list[int | None]) -> list[float]:
    known = [cost for cost in costs if cost is not None] or [0]
    best, worst = min(known), max(known)
    return [0 if x is None else 100 * (worst - x + 1) / (worst - best + 1) for x in costs]
