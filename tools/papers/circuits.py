"""Table 1 of the BC-SLS paper: moves to a solution, against WalkSAT's flips."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from statistics import median

from bench_circuits.deadlocks import deadlock_check
from bench_circuits.nets import FAMILIES
from circuitsat import load
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.sequential.unroll import unroll
from tools.papers.report import Finding, Lab, count
from tools.papers.searches import WALKSAT, Search, steps_to_model

_RUNS, _MOST_MOVES, _MOST_FLIPS = 9, 10**6, 10**7
_PUBLISHED = Search("bcsls", {"variant": "paper", "restart": 0}, "moves")
_SEARCHES = {
    "BC-SLS": (_PUBLISHED, _MOST_MOVES),
    "WalkSAT": (WALKSAT, _MOST_FLIPS),
    "Our default `bcsls`": (Search("bcsls", {}, "moves"), _MOST_MOVES),
}
# The family, size and bound; and the paper's ratio of medians for the nearest of its circuits.
_CIRCUITS = (
    ("philosophers", 12, 5, "1.4 (dp_12, bound 5)"),
    ("philosophers", 12, 7, "411 (dp_12, bound 7)"),
    ("philosophers", 12, 9, "over 617 (dp_12, bound 9)"),
    ("ring", 8, 6, "6.0 (speed_1, bound 6)"),
    ("ring", 8, 10, "387 (speed_1, bound 10)"),
    ("ring", 8, 14, "over 556 (speed_1, bound 14)"),
    ("pipes", 2, 11, "59 (elevator_1, bound 4)"),
    ("pipes", 2, 16, "23 (elevator_1, bound 6)"),
)


def deadlock(family: str, size: int, bound: int) -> Circuit:
    text = "\n".join(["BC1.1", *deadlock_check(FAMILIES[family](size), bound)])
    design = load(text.encode()).problem
    assert isinstance(design, Design)
    return simplify(unroll(design, 0).circuit).representation


def moves(lab: Lab) -> Iterator[Finding]:
    rows, medians = [], {name: list[float]() for name in _SEARCHES}
    for family, size, bound, published in lab.some(_CIRCUITS):
        circuit = deadlock(family, size, bound)
        runs = [
            lab.seeded(partial(steps_to_model, search, circuit, cutoff), _RUNS)
            for search, cutoff in _SEARCHES.values()
        ]
        ours, theirs, default = found = [median(steps) for steps in runs]
        for values, value in zip(medians.values(), found, strict=True):
            values.append(value)
        cells = count(ours, _MOST_MOVES), count(theirs, _MOST_FLIPS), _ratio(theirs, ours)
        name = f"{family} {size}, bound {bound}"
        rows.append(
            [name, f"{circuit.num_gates:,}", *cells, published, count(default, _MOST_MOVES)]
        )
    yield Finding(
        "BC-SLS against WalkSAT",
        f"Median moves to a solution in {_RUNS} runs, with noise 0.5 and no restarts, on deadlock "
        "circuits and their Tseitin clauses. The paper's nets are not ours.",
        ["Circuit", "Gates", "BC-SLS", "WalkSAT", "Ratio", "The paper's ratio", "Our default"],
        rows,
        "median moves",
        medians,
        is_logarithmic=True,
    )


def _ratio(flips: float, moves: float) -> str:
    if moves == math.inf:
        return "-"
    return "over " * (flips == math.inf) + f"{min(flips, _MOST_FLIPS) / max(moves, 1):,.1f}"
