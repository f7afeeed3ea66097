"""Engine ``sweep``: merges equal nodes and latches for all later stages."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict, dataclass
from typing import Any

from circuitsat.engines._interface import EngineSpec, Outcome, Turn
from circuitsat.engines._options import option
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

_ESCALATION = 8
_MOST_CONFLICTS = 1_000_000


@dataclass(frozen=True)
class Options:
    conflicts: int = option(200, "limit for each proof in the first pass", low=1)
    least_gain: float = option(
        0.03, "share of the nodes that must go before the other stages start again", high=1
    )


class Sweep:
    """Passes with growing limits, until one gains enough or leaves no candidate undecided."""

    def __init__(self, problem: Circuit | Design, options: Options, seed: int) -> None:
        from circuitsat.transform.sweep.passes import Tally

        self._tally = Tally()
        self._options = options
        self._seed = seed
        self._credit = 0.0
        self._steps = (
            self._on_design(problem) if isinstance(problem, Design) else self._on_circuit(problem)
        )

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

    def _on_circuit(self, circuit: Circuit) -> Generator[float, None, tuple[Any, bool]]:
        from circuitsat.transform.sweep.passes import sweep_circuit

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

    def _on_design(self, design: Design) -> Generator[float, None, tuple[Any, bool]]:
        from circuitsat.transform.sweep.passes import sweep_design

        view = yield from sweep_design(design, self._options.conflicts, self._seed, self._tally)
        kept = 1 - self._options.least_gain
        smaller = view.design.circuit.num_nodes < kept * design.circuit.num_nodes
        return view if smaller or len(view.latches) < kept * len(design.latches) else None, True


def _lower(source: Source, _: Options) -> View[Circuit]:
    """A circuit is taken as it is: collapsing its gates would remove nodes that have a twin."""
    from circuitsat.transform.discrete import discrete
    from circuitsat.transform.lowerings import as_circuit

    view = source.view(discrete)
    problem = view.representation
    return view.then(View(problem)) if isinstance(problem, Circuit) else source.view(as_circuit)


ENGINE = EngineSpec("SAT sweeping: merges equal nodes and latches", Options, _lower, Sweep, Sweep)
