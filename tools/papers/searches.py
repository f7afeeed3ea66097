"""Runs one engine in this process, on the problem as its paper would give it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from circuitsat.engines.interface import Engine, Turn
from circuitsat.engines.table import engine
from circuitsat.model.arrays import Assignment
from circuitsat.model.circuit import Circuit
from circuitsat.model.evidence import Status
from circuitsat.support.options import configure
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View

_TURN = Turn(0.005, exclusive=True)


class Search(NamedTuple):
    engine: str
    settings: Mapping[str, object]
    counter: str = "flips"
    """The statistic by which its paper measures it."""

    def start(self, problem: Combinational, seed: int) -> tuple[View[Combinational], Engine]:
        spec = engine(self.engine)
        options = configure(self.engine, spec.options, self.settings)
        view = spec.lowering(Source(problem), options)
        return view, spec.create(view.representation, options, seed)


WALKSAT = Search("pxsat", {"base": "walksat", "crossover": False})


def steps_to_model(search: Search, problem: Combinational, cutoff: int, seed: int) -> float:
    """Infinite if it takes more than ``cutoff``."""
    view, running = search.start(problem, seed)
    while True:
        outcome = running.run(None, _TURN)
        steps = int(outcome.stats.get(search.counter, 0))
        if steps > cutoff:
            return math.inf
        if outcome.assignment is not None and _holds(problem, view.lift(outcome.assignment)):
            return steps
        if outcome.assignment is not None or outcome.status != Status.UNKNOWN:
            raise SystemExit(f"{search.engine} gave a wrong answer with seed {seed}")


def _holds(problem: Combinational, values: Assignment) -> bool:
    if isinstance(problem, Circuit):
        return problem.is_satisfied_by(values)
    return problem.cost(values) is not None
