"""The space of a formula: its variables."""

from __future__ import annotations

import numbers
from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.check.answers import checked
from circuitsat.formats.text.limits import MAX_VARIABLES, sparseness_fault
from circuitsat.model.arrays import Assignment, IntArray, ints, literal_values
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Instance
from circuitsat.pipeline.assumptions import variable_of, with_clauses
from circuitsat.pipeline.conclusion import Core
from circuitsat.pipeline.incremental.space import Clause, Term, unsigned
from circuitsat.sat.oracle import Oracle
from circuitsat.support.errors import UsageError
from circuitsat.transform.cnf.compact import compacted


class FormulaSpace:
    """``_numbers`` has the solver's variable for each, or 0 while it occurs nowhere."""

    refuted = Answer(Status.UNSAT)
    depth: int | None = None

    def __init__(self, instance: Instance, problem: Cnf | Hybrid) -> None:
        self.instance, self._problem, self._visible = instance, problem, instance.num_visible
        view = compacted(_hard_clauses(problem))
        self._untold: Cnf | None = view.representation
        self._numbers = np.maximum(view.maps[0].forward[: problem.num_variables + 1], 0) >> 1
        self._count = view.representation.num_variables

    def clauses(self, terms: list[Term]) -> list[Clause]:
        may_grow = not (self.instance.helper_variables or self.instance.variable_names)
        clause = [self._literal(term, MAX_VARIABLES if may_grow else 0) for term in terms]
        if (largest := max(clause, default=0) >> 1) > self._visible:
            self._grow(largest)
        return [clause]

    def assumption(self, term: Term) -> tuple[int, list[Clause]]:
        literal = self._literal(term, self._visible)
        return self.image(literal), [[literal]]

    def core(self, terms: list[Term], is_mapping: bool) -> Core:
        literals = (self._literal(term, self._visible) for term in terms)
        return [-(literal >> 1) if literal & 1 else literal >> 1 for literal in literals]

    def chosen(self, over: list[Any] | None) -> tuple[list[str | int], IntArray]:
        variables = range(1, self._visible + 1) if over is None else over
        kept = dict.fromkeys(self._literal((key, True), self._visible) >> 1 for key in variables)
        names = {number: name for name, number in self.instance.named_variables.items()}
        return [names.get(number, number) for number in kept], 2 * ints(list(kept))

    def projected(self, values: Assignment, literals: IntArray) -> tuple[list[bool | None], Clause]:
        bits = literal_values(values, literals)
        return bits.view(np.bool_).tolist(), (literals ^ bits).tolist()

    def image(self, literal: int) -> int:
        if not (number := self._numbers.item(literal >> 1)):
            number = self._numbers[literal >> 1] = self.fresh() >> 1
        return 2 * number + (literal & 1)

    def fresh(self) -> int:
        self._count += 1
        return 2 * self._count

    def tell(self, oracle: Oracle) -> None:
        if self._untold:
            oracle.add(self._untold)
            self._untold = None

    def read(self, oracle: Oracle) -> Assignment:
        return oracle.model(self._count).take(self._numbers[: self._problem.num_variables + 1])

    def problem_with(self, clauses: Cnf) -> Cnf | Hybrid:
        return with_clauses(self._problem, clauses)

    def judged(self, status: Status, model: Assignment) -> tuple[Answer, Assignment]:
        return checked(self._problem, Answer(status, model)), model

    def _literal(self, term: Term, largest: int) -> int:
        """Numbers up to ``largest`` pass unseen."""
        word, holds = term
        if type(word) not in (int, bool) and isinstance(word, numbers.Integral):
            word = int(word)
        if type(word) is int and 0 < abs(word) <= largest:
            return 2 * abs(word) + ((word > 0) != holds)
        name, is_negated = unsigned(str(word), self.instance.named_variables)
        return 2 * variable_of(name, self.instance) + (is_negated == holds)

    def _grow(self, count: int) -> None:
        if cause := sparseness_fault(count - self._visible, 0):
            raise UsageError(cause)
        if count >= len(self._numbers):
            self._numbers = np.pad(self._numbers, (0, count + count // 2 + 1 - len(self._numbers)))
        self._problem, self._visible = replace(self._problem, num_variables=count), count
        self.instance = replace(self.instance, problem=self._problem)


def _hard_clauses(problem: Cnf | Hybrid) -> Cnf:
    """The variables keep their numbers, and any new ones follow them."""
    hard = problem if problem.weights is None else problem.select(problem.hard)
    if isinstance(hard, Cnf):
        return hard
    from circuitsat.transform.export.expressing import numbered_clauses
    from circuitsat.transform.hybrid.encode import hybrid_to_discrete

    variables = ints(2 * np.arange(1, hard.num_variables + 1))
    return numbered_clauses(hybrid_to_discrete(hard), variables)
