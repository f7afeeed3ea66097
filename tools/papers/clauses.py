"""Chapters 3 and 4 of the dissertation: how a pseudo-backbone splits a formula, and PXSAT."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from statistics import fmean, median_low

import numpy as np

from circuitsat.engines.interface import Turn
from circuitsat.engines.pxsat.survey import shared_literals
from circuitsat.model.arrays import UNASSIGNED, Assignment
from circuitsat.model.cnf import Cnf
from circuitsat.transform.cnf.interaction import InteractionGraph
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from tools.papers.arithmetic import factoring, parity_learning
from tools.papers.circuits import deadlock
from tools.papers.report import Finding, Lab
from tools.papers.searches import Search

_OPTIMA, _SEEDS, _EFFORT, _TREEWIDTH_SECONDS = 5, 5, 0.5, 5
_BASES = {"adaptg2wsat": "22%", "sparrow": "26%"}
_FORMULAS: dict[str, Callable[[], Cnf]] = {
    "parity, 32 bits": partial(parity_learning, 32, 1),
    "factoring, 40 bits": partial(factoring, 1_000_003 * 999_983),
    "factoring, 62 bits": partial(factoring, 2_147_483_647 * 2_147_483_629),
    "pipes 12, bound 51": lambda: circuit_to_cnf(deadlock("pipes", 12, 51)).representation,
    "pipes 20, bound 83": lambda: circuit_to_cnf(deadlock("pipes", 20, 83)).representation,
}


@cache
def _formula(name: str) -> Cnf:
    return _FORMULAS[name]()


def _optimum(name: str, base: str, crossover: bool, seed: int) -> tuple[int, Assignment]:
    """The best assignment that the search meets, with the clauses that it falsifies."""
    cnf = _formula(name)
    soft = replace(cnf, weights=np.ones(cnf.num_constraints, np.int64))
    view, search = Search("pxsat", {"base": base, "crossover": crossover}).start(soft, seed)
    found = search.run(None, Turn(_EFFORT, exclusive=True)).assignment
    assert found is not None
    values = view.lift(found)
    return int(cnf.violated(values).sum()), values


def decomposition(lab: Lab) -> Iterator[Finding]:
    rows, widths = [], []
    for name in lab.some(_FORMULAS):
        runs = lab.pool.map(partial(_optimum, name, "adaptg2wsat", False), range(_OPTIMA))
        graph, rests, plain = InteractionGraph(_formula(name)), [], []
        for (_, first), (_, second) in itertools.combinations(runs, 2):
            fixed = np.where(first == second, first, np.uint8(UNASSIGNED))
            plain.append(InteractionGraph(_formula(name), fixed).num_components)
            rests.append(graph.without(shared_literals(first, second)))
        counts = sorted(rest.num_components for rest in rests)
        before, *after = (g.treewidth_bound(_TREEWIDTH_SECONDS).width for g in (graph, *rests))
        widths.append((before, median_low(after)))
        spread = f"{counts[0]}, {median_low(counts)}, {counts[-1]}"
        rows.append([name, f"{graph.num_vertices:,}", median_low(plain), spread, *widths[-1]])
    yield Finding(
        "Decomposition by a pseudo-backbone",
        f"Each pair of {_OPTIMA} local optima of AdaptG2WSAT gives a pseudo-backbone, which is "
        "fixed and propagated. Treewidths are bounds by minimum degree. On 27 formulas of 14,000 "
        "to 1.5 million variables, the dissertation's median is 0 to 1,373 components, and 249 on "
        "average.",
        [
            "Formula",
            "Variables",
            "Median components once fixed",
            "And propagated: least, median, most",
            "Treewidth",
            "Median treewidth then",
        ],
        rows,
        "treewidth",
        dict(zip(("before", "after"), zip(*widths, strict=True), strict=True)),
    )


def crossover(lab: Lab) -> Iterator[Finding]:
    names, rows = lab.some(_FORMULAS), list[list[object]]()
    gains = {base: list[float]() for base in _BASES}
    for name in names:
        rows.append([name])
        for base in _BASES:
            runs = [lab.seeded(partial(_optimum, name, base, on), _SEEDS) for on in (False, True)]
            without, crossed = (fmean(cost for cost, _ in run) for run in runs)
            gains[base].append(100 * (without - crossed) / (without or 1))
            rows[-1].append(f"{without:.1f} → {crossed:.1f}")
    rows.append(["Fewer, mean over formulas", *(f"{fmean(x):.0f}%" for x in gains.values())])
    rows.append(["The dissertation", *_BASES.values()])
    yield Finding(
        "What partition crossover gains",
        f"False clauses without → with PXSAT: the mean of {_SEEDS} seeds, after {_EFFORT:g} "
        "nominal seconds. The dissertation takes the best of five values of alpha for each "
        "formula.",
        ["Formula", *_BASES],
        rows,
        "% fewer false clauses",
        {base: [*gains[base], fmean(gains[base]), float(x[:-1])] for base, x in _BASES.items()},
    )
