"""One question: its assumptions and its limits."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping

from circuitsat.model.arrays import TRUE
from circuitsat.pipeline.incremental.space import Clause, Space, Term, terms_of


class Question:
    """Each of the ``terms`` has one of the solver's ``literals``; they stand for ``clauses``.

    In an enumeration, the literal ``switch`` turns the ``blocking`` clauses on.
    """

    def __init__(
        self,
        space: Space,
        assume: object,
        timeout: float | None = None,
        cancelled: Callable[[], bool] = bool,
    ) -> None:
        self.started, self.timeout, self.cancelled = time.monotonic(), timeout, cancelled
        self.is_mapping = type(assume) is not list and isinstance(assume, Mapping)
        self.terms: list[Term] = [] if assume is None else terms_of(assume)
        self.literals: list[int] = []
        self.clauses: list[Clause] = []
        for term in self.terms:
            literal, clauses = space.assumption(term)
            self.literals.append(literal)
            self.clauses += clauses
        self.blocking: list[Clause] = []
        self.switch = TRUE

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def is_over(self) -> bool:
        return self.cancelled() or (self.timeout is not None and self.seconds() >= self.timeout)
