"""Runs the passes of sweeping on a circuit, in turns."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict, replace

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.options import SweepOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.evidence import Status
from circuitsat.support.dispatch import vector_kernel
from circuitsat.support.steps import within
from circuitsat.transform.lowerings.discrete import as_circuit, discrete
from circuitsat.transform.source import Source
from circuitsat.transform.sweep.passes import narrowed, sweep_circuit
from circuitsat.transform.sweep.tally import Tally
from circuitsat.transform.view import View

_ESCALATION = 8
_MOST_CONFLICTS = 1_000_000
# Trying every input. A block has 512, and costs this much for each node.
_INPUTS_A_BLOCK, _BLOCKS_A_STEP, _SECONDS_A_NODE = 9, 128, 3e-9
_LEAST_SWEEPING = 0.1


class Sweep(Stepped):
    """Passes with growing limits, until one gains enough or leaves no candidate undecided.

    Once they have cost as much as trying every input would, it does that instead.
    """

    def __init__(self, circuit: Circuit, options: SweepOptions, seed: int) -> None:
        self._tally = Tally()
        self.steps = self._search(circuit, options, seed)

    def stats(self) -> Stats:
        return asdict(self._tally)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        merged, outcome = self._tally.merged, super().run(advice, turn)
        return replace(outcome, progress=self._tally.merged > merged and not outcome.reduced)

    def _search(
        self, circuit: Circuit, options: SweepOptions, seed: int
    ) -> Generator[float, None, Outcome]:
        view = narrowed(circuit).view()
        circuit = view.representation
        blocks = 1 << min(max(len(circuit.inputs) - _INPUTS_A_BLOCK, 0), 60)
        effort = max(_SECONDS_A_NODE * circuit.num_nodes * blocks, _LEAST_SWEEPING)
        swept = yield from within(effort, self._passes(view, options, seed))
        return swept or view.lift_answer((yield from _enumerated(circuit, blocks)))

    def _passes(
        self, view: View[Circuit], options: SweepOptions, seed: int
    ) -> Generator[float, None, Outcome]:
        size, conflicts = view.representation.num_nodes, options.conflicts
        while True:
            step = yield from sweep_circuit(view.representation, conflicts, seed, self._tally)
            view, conflicts = view.then(step), conflicts * _ESCALATION
            finished = not self._tally.undecided or conflicts > _MOST_CONFLICTS
            if self._tally.merged > options.least_gain * size or view.representation.is_refuted:
                return Outcome(reduced=view, exhausted=finished)
            if finished:
                return Outcome(exhausted=True)


def _enumerated(circuit: Circuit, blocks: int) -> Generator[float, None, Outcome]:
    enumeration = vector_kernel(f"{__package__}.exhaustive").Enumeration(circuit)
    for first in range(0, blocks, _BLOCKS_A_STEP):
        if (inputs := enumeration.search(first, first + _BLOCKS_A_STEP)) is not None:
            return Outcome(Status.SAT, circuit.on_inputs(inputs))
        yield _SECONDS_A_NODE * circuit.num_nodes * _BLOCKS_A_STEP
    return Outcome(Status.UNSAT)


def lower(source: Source, _: SweepOptions) -> View[Circuit]:
    """A circuit is taken as it is: collapsing its gates would remove nodes that have a twin."""
    view = source.view(discrete)
    problem = view.representation
    return view.then(View(problem)) if isinstance(problem, Circuit) else source.view(as_circuit)


create = Sweep
