"""Runs the passes of sweeping on a circuit, in turns."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.sweep.options import Options
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.transform.lowerings.discrete import as_circuit, discrete
from circuitsat.transform.source import Source
from circuitsat.transform.sweep.passes import sweep_circuit
from circuitsat.transform.sweep.tally import Tally
from circuitsat.transform.view import View

_ESCALATION = 8
_MOST_CONFLICTS = 1_000_000


class Sweep:
    """Passes with growing limits, until one gains enough or leaves no candidate undecided."""

    def __init__(self, circuit: Circuit, options: Options, seed: int) -> None:
        self._tally = Tally()
        self._options = options
        self._seed = seed
        self._credit = 0.0
        self._steps = self._passes(circuit)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        merged = self._tally.merged
        self._credit += turn.effort
        try:
            while self._credit > 0:
                self._credit -= next(self._steps)
        except StopIteration as end:
            reduced, exhausted = end.value
            return Outcome(stats=asdict(self._tally), reduced=reduced, exhausted=exhausted)
        return Outcome(stats=asdict(self._tally), progress=self._tally.merged > merged)

    def _passes(
        self, circuit: Circuit
    ) -> Generator[float, None, tuple[View[Circuit] | None, bool]]:
        view, conflicts = View(circuit), self._options.conflicts
        while True:
            step = yield from sweep_circuit(view.representation, conflicts, self._seed, self._tally)
            view, conflicts = view.then(step), conflicts * _ESCALATION
            finished = not self._tally.undecided or conflicts > _MOST_CONFLICTS
            gained = self._tally.merged > self._options.least_gain * circuit.num_nodes
            if gained or view.representation.is_refuted:
                return view, finished
            if finished:
                return None, True


def lower(source: Source, _: Options) -> View[Circuit]:
    """A circuit is taken as it is: collapsing its gates would remove nodes that have a twin."""
    view = source.view(discrete)
    problem = view.representation
    return view.then(View(problem)) if isinstance(problem, Circuit) else source.view(as_circuit)


create = Sweep
