"""A verdict and its evidence: what engines find, views lift and ``check`` judges."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias, TypeVar

import numpy as np

from circuitsat.model.arrays import Assignment
from circuitsat.model.design import Trace


class Status(StrEnum):
    SAT = "sat"
    """A model or counterexample, checked against the input as read."""
    UNSAT = "unsat"
    """Proved impossible, at every depth."""
    OPTIMUM = "optimum"
    """A model of proved least cost."""
    BOUNDED = "bounded"
    """No counterexample up to the bound."""
    UNKNOWN = "unknown"
    """A limit was reached."""


@dataclass(frozen=True)
class Drat:
    """A DRAT proof as text. It can be far larger than memory, so it stays in a file."""

    path: str
    is_whole: bool = True
    """False if the disk had no room for it. The verdict stands even so."""


Evidence: TypeAlias = "Assignment | Trace | Drat"


@dataclass(frozen=True, eq=False)
class Answer:
    """``SAT`` and ``OPTIMUM`` have an assignment as evidence, or a trace if about a design."""

    status: Status = Status.UNKNOWN
    evidence: Evidence | None = None
    properties: tuple[int, ...] = ()
    """The property that the trace reaches; without a trace, all that were checked."""
    cost: int | None = None

    @property
    def assignment(self) -> Assignment | None:
        return self.evidence if isinstance(self.evidence, np.ndarray) else None

    @property
    def trace(self) -> Trace | None:
        return self.evidence if isinstance(self.evidence, Trace) else None

    @property
    def has_solution(self) -> bool:
        return isinstance(self.evidence, np.ndarray | Trace)


AnyAnswer = TypeVar("AnyAnswer", bound=Answer)
