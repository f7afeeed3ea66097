"""The first turn eliminates; later turns search."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from circuitsat.engines.gauss.options import Options
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.parity.search import ParitySearch
from circuitsat.engines.polish.polisher import Polisher
from circuitsat.model.arrays import Assignment, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import from_cnf, joined
from circuitsat.transform.circuit.extend import constrained, with_constrained_gates
from circuitsat.transform.gauss.elimination import Eliminator
from circuitsat.transform.gauss.system import split_parities
from circuitsat.transform.hybrid.encode import with_pairs_as_clauses
from circuitsat.transform.hybrid.gates import circuit_to_hybrid
from circuitsat.transform.hybrid.gather import gather_xors
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import VariableMap, View

_PURE_SYSTEM_FACTOR = 100
_WORTHWHILE_SHRINKAGE = 0.9
_POLISH_SECONDS = 2e-4


class GaussStage:
    def __init__(self, problem: Combinational, options: Options, seed: int) -> None:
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
        view = _parity_form(self._problem)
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
        parity = ParitySearch.of(hidden, self._seed) if self._options.search else None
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
                return view.then(_strengthened(shorter, facts))
        return _strengthened(self._problem, facts) if facts.num_constraints else None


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
        return replace(
            outcome,
            evidence=None if outcome.assignment is None else view.lift(outcome.assignment),
            backbone=outcome.backbone and view.lift_advice(outcome.backbone),
            stats=self._parity.stats | self._polisher.stats(),
        )

    def _attempts(self) -> Iterator[float]:
        while not self._parity.exhausted:
            start, self._start = self._start, None
            for values in self._parity.attempt(start):
                yield from self._polisher.polish(values, _POLISH_SECONDS)
            yield self._parity.spent()


def _parity_form(problem: Combinational) -> View[Hybrid] | None:
    """Normal rows over the same variables, with the XORs spelt out; ``None`` if there are none.

    Equivalences do not count unless they are the whole problem: every other stage handles them.
    """
    if isinstance(problem, Circuit):
        return circuit_to_hybrid(problem) if (problem.kinds == Kind.XOR).any() else None
    rows = gather_xors(from_cnf(problem), smallest=2)
    xors, lengths = rows.relations == Relation.XOR, np.diff(rows.starts)
    pure = ((xors | (lengths == 1)) & rows.hard).all()
    return View(normalise(rows)) if pure or (xors & (lengths > 2)).any() else None


def _strengthened(problem: Combinational, facts: Hybrid) -> View[Combinational]:
    """The unweighted problem with these units and equivalences added."""
    if isinstance(problem, Hybrid):
        return View(joined(problem, facts))
    if isinstance(problem, Cnf):
        rows = joined(from_cnf(problem), with_pairs_as_clauses(facts))
        return View(Cnf(problem.num_variables, rows.starts, rows.literals))
    pairs = facts.select(facts.relations == Relation.XOR)
    circuit = constrained(problem, facts.select(facts.relations != Relation.XOR).literals)
    circuit = with_constrained_gates(circuit, Kind.XOR, pairs.starts, pairs.literals, negated=False)
    forward = ints(2 * np.arange(problem.num_nodes))
    return View(circuit, (VariableMap(forward, circuit.num_variables, problem, circuit),))


def lower(source: Source, _: Options) -> View[Combinational]:
    """The problem keeps its form, so that later stages lose no structure if it is reduced."""
    if isinstance(source.base.representation, Circuit):
        return source.view(as_circuit)
    return source.base


create = GaussStage
