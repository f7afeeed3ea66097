"""Runs the reductions of a design in turns, and hands each gain to the other stages."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import asdict

import numpy as np

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.sweep.options import Options
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.sweep.designs import Context, narrowed, reductions
from circuitsat.transform.sweep.tally import Tally


class Reducer:
    """``_view`` leads from the design that the other stages have to the smallest so far."""

    _view: DesignView

    def __init__(self, design: Design, options: Options, seed: int) -> None:
        self._options = options
        self._context = Context(options.conflicts, seed, Tally())
        self._credit = 0.0
        self._start(design)

    def follow(self, reduction: DesignView) -> None:
        if reduction is self._view:
            self._shared = reduction.design
            self._view = DesignView(reduction.design, ())
        else:
            self._start(reduction.design)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """Whatever a turn has gained is handed over at its end, so the others start again once."""
        self._credit += turn.effort
        is_done = False
        while self._credit > 0 and not is_done:
            effort = next(self._steps, None)
            self._credit -= effort or 0
            is_done = effort is None
        view = self._view
        design = view.design
        stats = {"latches": len(design.latches), "gates": design.circuit.num_gates}
        stats |= asdict(self._context.tally)
        if not design.properties.any():
            reduced = view if view.steps else None
            return Outcome(Status.UNSAT, by_induction(design), stats=dict(stats), reduced=reduced)
        return Outcome(
            stats=dict(stats), reduced=view if self._has_gained() else None, exhausted=is_done
        )

    def _start(self, design: Design) -> None:
        self._shared, self._view = design, restrict(narrowed(design), None)
        self._steps = self._reduce()

    def _reduce(self) -> Generator[float, None, None]:
        for _, reduction in reductions(self._options.depth):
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


def several(design: Design, options: Options, seed: int, _: object) -> Reducer:
    """A property that it makes false is thereby proved."""
    return Reducer(design, options, seed)
