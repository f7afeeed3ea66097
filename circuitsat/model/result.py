"""The answer of a run."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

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


@dataclass(frozen=True, eq=False)
class Answer:
    """A verdict with its checked evidence: a ``trace`` for a design, else an ``assignment``."""

    status: Status
    assignment: Assignment | None = None
    trace: Trace | None = None
    properties: tuple[int, ...] = ()
    """The property that the trace reaches; without a trace, all that were checked."""
    cost: int | None = None
