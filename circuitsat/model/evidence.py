"""A verdict and its evidence: what engines find, views lift and ``check`` judges."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias, TypeVar

import numpy as np

from circuitsat.model.arrays import Assignment, IntArray
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design, Trace

# The comment of a certificate, by which an earlier run's is told from a design of the user's.
CERTIFICATE_MARK = "a certificate of safety by circuitsat"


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


@dataclass(frozen=True, eq=False)
class Invariant:
    """Evidence that a design is safe: a signal ``holds`` of a circuit on the design's leaves.

    Call a frame good if the signal is true and no property is. While the constraints hold, the
    first ``depth`` frames of every run are good, and so is any frame after that many good ones.
    """

    circuit: Circuit
    inputs: IntArray
    """The node of each of the design's inputs, or 0 if the signal does not depend on it."""
    latches: IntArray
    holds: int
    depth: int = 1
    uses_proved: bool = False
    """That holds only if the design's other properties, as far as they are proved, are assumed."""


@dataclass(frozen=True, eq=False)
class Translated:
    """Designs, each with its invariant: the safety questions that a justice property was turned
    into, or the one abstraction of a design, which has the same properties."""

    claims: tuple[tuple[Design, Invariant], ...]


Evidence: TypeAlias = "Assignment | Trace | Invariant | Translated | Drat"


@dataclass(frozen=True, eq=False)
class Answer:
    """``SAT`` and ``OPTIMUM`` have an assignment as evidence, or a trace if about a design."""

    status: Status = Status.UNKNOWN
    evidence: Evidence | None = None
    properties: tuple[int, ...] = ()
    """The property that the trace reaches; without a trace, all that were checked."""
    cost: int | None = None
    confirmed: bool = False
    """Only ``check`` and the gate set this."""

    @property
    def assignment(self) -> Assignment | None:
        return self.evidence if isinstance(self.evidence, np.ndarray) else None

    @property
    def trace(self) -> Trace | None:
        return self.evidence if isinstance(self.evidence, Trace) else None

    @property
    def invariant(self) -> Invariant | None:
        return self.evidence if isinstance(self.evidence, Invariant) else None

    @property
    def has_solution(self) -> bool:
        return isinstance(self.evidence, np.ndarray | Trace)


AnyAnswer = TypeVar("AnyAnswer", bound=Answer)
