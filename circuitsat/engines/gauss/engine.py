"""The first turn eliminates; later turns search."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.options import GaussOptions
from circuitsat.engines.parity.search import ParitySearch
from circuitsat.engines.polish.polisher import Polisher
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.transform.gauss.elimination import Eliminator
from circuitsat.transform.gauss.system import split_parities
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.lowerings.parity import parity_form, strengthened
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View

_PURE_SYSTEM_FACTOR = 100
_WORTHWHILE_SHRINKAGE = 0.9
_POLISH_SECONDS = 2e-4


class GaussStage:
    def __init__(self, problem: Combinational, options: GaussOptions, seed: int) -> None:
        self._problem, self._options, self._seed = problem, options, seed
        self._stats: Stats = {"xors": 0}
        self._search: _Search | None = None

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        if self._search is None:
            found = self._eliminate()
            if isinstance(found, Outcome):
                return replace(found, stats=self._stats)
            self._search = found
        outcome = self._search.run(advice, turn)
        return replace(outcome, stats=self._stats | outcome.stats)

    def _eliminate(self) -> Outcome | _Search:
        view = parity_form(self._problem)
        if view is None:
            return Outcome(exhausted=True)
        rows = view.representation
        xors, rest = split_parities(rows)
        self._stats["xors"] = int(np.count_nonzero(rows.relations == Relation.XOR))
        budget = self._options.limit * (1 if rest.num_constraints else _PURE_SYSTEM_FACTOR)
        eliminator = Eliminator(budget)
        step = eliminator.hide_helpers(rows)
        shorter, facts = eliminator.reduce(step.representation)
        view, hidden = view.then(step), step.representation
        self._stats |= {"derived": facts.num_constraints, "skipped": eliminator.skipped_rows}
        if shorter.is_refuted:
            return Outcome(Status.UNSAT)
        if not hidden.num_constraints:
            values = view.lift(np.zeros(hidden.num_variables + 1, np.uint8))
            return Outcome(Status.SAT if rows.weights is None else Status.OPTIMUM, values)
        options = self._options
        parity = ParitySearch.of(hidden, self._seed, cdcl=options.cdcl) if options.search else None
        if rows.weights is None and (reduced := self._reduced(view, xors, shorter, facts)):
            return Outcome(reduced=reduced, exhausted=parity is None)
        return Outcome(exhausted=True) if parity is None else _Search(view, parity, self._seed)

    def _reduced(
        self, view: View[Hybrid], xors: Hybrid, shorter: Hybrid, facts: Hybrid
    ) -> View[Combinational] | None:
        """Hybrid input gets the shorter XORs. Clauses and circuits keep their encoding."""
        if isinstance(self._problem, Hybrid):
            left = len(split_parities(shorter)[0].literals) + len(facts.literals)
            if left < _WORTHWHILE_SHRINKAGE * len(xors.literals):
                return view.then(strengthened(shorter, facts))
        return strengthened(self._problem, facts) if facts.num_constraints else None


class _Search:
    """Works on the problem without its helper variables, and lifts what it finds."""

    def __init__(self, view: View[Hybrid], parity: ParitySearch, seed: int) -> None:
        self._view, self._parity = view, parity
        self._polisher = Polisher(view.representation, seed)
        self._steps = self._attempts()
        self._start: Assignment | None = None

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        view = self._view
        if advice and advice.best:
            self._start = view.push(advice.best[0])
        lifting = replace(turn, improved=lambda values: turn.improved(view.lift(values)))
        outcome = self._polisher.run(self._steps, lifting)
        backbone = outcome.backbone and view.lift_advice(outcome.backbone)
        stats = self._parity.stats | self._polisher.stats()
        return replace(view.lift_answer(outcome), backbone=backbone, stats=stats)

    def _attempts(self) -> Iterator[float]:
        while not self._parity.exhausted:
            start, self._start = self._start, None
            for values in self._parity.attempt(start):
                yield from self._polisher.polish(values, _POLISH_SECONDS)
            yield self._parity.spent()


def lower(source: Source, _: GaussOptions) -> View[Combinational]:
    """The problem keeps its form, so that later stages lose no structure if it is reduced."""
    if isinstance(source.base.representation, Circuit):
        return source.view(as_circuit)
    return source.base


create = GaussStage
