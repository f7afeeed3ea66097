"""Runs the reductions of a design in turns, and hands each gain to the other stages."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict, replace

import numpy as np

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import SweepOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.sweep.designs import Context, narrowed, pair_reductions, reductions
from circuitsat.transform.sweep.tally import Tally


class Reducer(Stepped):
    """``_view`` leads from the design that the other stages have to the smallest so far. A
    property that it makes false is thereby proved.
    """

    _view: DesignView

    def __init__(self, design: Design, options: SweepOptions, seed: int, _: Ledger) -> None:
        self._options = options
        self._context = Context(options.conflicts, seed, Tally(), options.pairs)
        self._start(design)

    def follow(self, reduction: DesignView, _: Ledger) -> None:
        if reduction is self._view:
            self._shared = reduction.design
            self._view = DesignView(reduction.design, ())
        else:
            self._start(reduction.design)

    def stats(self) -> Stats:
        design = self._view.design
        sizes: Stats = {"latches": len(design.latches), "gates": design.circuit.num_gates}
        return sizes | asdict(self._context.tally)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """Whatever a turn has gained is handed over at its end, so the others start again once."""
        outcome = super().run(advice, turn)
        return replace(outcome, reduced=self._view if self._has_gained() else None)

    def _start(self, design: Design) -> None:
        self._shared, self._view = design, restrict(narrowed(design), None)
        self.steps = self._reduce()

    def _reduce(self) -> Generator[float, None, None]:
        plan = pair_reductions if self._options.pairs else reductions
        for _, reduction in plan(self._options.depth):
            if self._view.design.properties.any():
                step = yield from reduction(self._view.design, self._context)
                self._view = self._view.then(step)

    def _has_gained(self) -> bool:
        design, shared, kept = self._view.design, self._shared, 1 - self._options.least_gain
        fewer_latches = len(design.latches) < kept * len(shared.latches)
        fewer_open = np.count_nonzero(design.properties) < np.count_nonzero(shared.properties)
        return bool(
            fewer_latches
            or fewer_open
            or design.circuit.num_nodes < kept * shared.circuit.num_nodes
        )


create = Reducer
