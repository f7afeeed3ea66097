"""Looks for equal words in turns."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict

from circuitsat.engines.interface import Outcome, Stats
from circuitsat.engines.options import AlgebraOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.engines.sweep.engine import lower
from circuitsat.model.circuit import Circuit
from circuitsat.support.steps import within
from circuitsat.transform.algebra.words import Progress, merge_words
from circuitsat.transform.view import View

__all__ = ["create", "lower"]
# Nominal seconds for each word. A proof that succeeds takes time about linear in the circuit.
_LEAST_EFFORT, _EFFORT_A_FANIN = 2.0, 2e-5


class Algebra(Stepped):
    def __init__(self, circuit: Circuit, _: AlgebraOptions, seed: int) -> None:
        self._progress = Progress()
        self.steps = self._words(circuit, seed)

    def stats(self) -> Stats:
        return asdict(self._progress)

    def _words(self, circuit: Circuit, seed: int) -> Generator[float, None, Outcome | None]:
        view, effort = View(circuit), _LEAST_EFFORT + _EFFORT_A_FANIN * len(circuit.fanins)
        while step := (
            yield from within(effort, merge_words(view.representation, seed, self._progress))
        ):
            view = view.then(step)
        return Outcome(reduced=view, exhausted=True) if view.maps else None


create = Algebra
