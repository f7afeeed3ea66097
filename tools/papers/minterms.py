"""Chapter 5 of the dissertation: CMCF-LS, Gforce and WalkSAT on parity and factoring."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from statistics import median

from tools.papers.arithmetic import factoring, parity_learning
from tools.papers.report import Finding, Lab, count
from tools.papers.searches import WALKSAT, Search, steps_to_model

_RUNS, _CUTOFF = 9, 10**7
_SEARCHES = {
    "WalkSAT": WALKSAT,
    "CMCF-LS": Search("cmcf", {"partition": "consecutive"}, "evaluations"),
    "Gforce": Search("gforce", {"partition": "consecutive", "variant": "paper"}, "evaluations"),
    "Our default `gforce`": Search("gforce", {}, "evaluations"),
}
_PARITY = "WalkSAT 2 to 68%; the others 100%"
_PROBLEMS = {
    "parity, 8 bits, first": (partial(parity_learning, 8, 1), _PARITY),
    "parity, 8 bits, second": (partial(parity_learning, 8, 2), _PARITY),
    "parity, 8 bits, third": (partial(parity_learning, 8, 3), _PARITY),
    "factoring 323": (partial(factoring, 323), "CMCF-LS almost always"),
    "factoring 899": (partial(factoring, 899), "CMCF-LS almost always"),
    "factoring 1517": (partial(factoring, 1517), "WalkSAT under 15%"),
    "factoring 3127": (partial(factoring, 3127), "WalkSAT almost never"),
    "factoring 3599": (partial(factoring, 3599), "CMCF-LS 6%; Gforce 100%"),
}


def minterms(lab: Lab) -> Iterator[Finding]:
    rows, medians = [], {name: list[float]() for name in _SEARCHES}
    for name, (generate, published) in lab.some(_PROBLEMS.items()):
        cnf, cells = generate(), []
        runs = [
            lab.seeded(partial(steps_to_model, s, cnf, _CUTOFF), _RUNS) for s in _SEARCHES.values()
        ]
        for values, steps in zip(medians.values(), map(list, runs), strict=True):
            values.append(median(steps))
            cells.append(f"{sum(map(math.isfinite, steps))}: {count(values[-1], _CUTOFF)}")
        rows.append([name, *cells, published])
    yield Finding(
        "CMCF-LS and Gforce",
        f"The runs of {_RUNS} that find a model, and their median evaluations. The dissertation "
        "allows ten times as many. WalkSAT is charged one a flip, and the probes of our default "
        "none, which favours both.",
        ["Formula", *_SEARCHES, "Runs that succeed in the dissertation"],
        rows,
        "median evaluations",
        medians,
        is_logarithmic=True,
    )
