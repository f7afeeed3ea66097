"""Looks for equal words in turns."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict

from circuitsat.engines.interface import Outcome, Stats
from circuitsat.engines.options import AlgebraOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.engines.sweep.engine import lower
from circuitsat.model.circuit import Circuit
from circuitsat.transform.algebra.words import Progress, merge_words
from circuitsat.transform.view import View

__all__ = ["create", "lower"]


class Algebra(Stepped):
    def __init__(self, circuit: Circuit, _: AlgebraOptions, seed: int) -> None:
        self._progress = Progress()
        self.steps = self._words(circuit, seed)

    def stats(self) -> Stats:
        return asdict(self._progress)

    def _words(self, circuit: Circuit, seed: int) -> Generator[float, None, Outcome | None]:
        view = View(circuit)
        while step := (yield from merge_words(view.representation, seed, self._progress)):
            view = view.then(step)
        return Outcome(reduced=view, exhausted=True) if view.maps else None


create = Algebra
