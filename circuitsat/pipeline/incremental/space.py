"""What formulas and designs have in common for ``Questions``.

A *space* numbers all that a caller can speak of. Its literals are not the solver's: each gets an
*image* there when it is first needed. Models are checked in the space, so against the input.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from circuitsat.model.arrays import Assignment, IntArray
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Instance
from circuitsat.pipeline.assumptions import pairs_of
from circuitsat.pipeline.conclusion import Core
from circuitsat.sat.oracle import Oracle
from circuitsat.support.errors import UsageError

Clause: TypeAlias = list[int]
Term: TypeAlias = tuple[Any, bool]
"""A caller's word for a variable or signal, which may have a sign; and whether that is to hold."""


class Space(Protocol):
    instance: Instance
    refuted: Answer
    """What it means if there is no model."""
    depth: int | None
    """The last frame that is cleared then."""

    def clauses(self, terms: list[Term]) -> list[Clause]:
        """What it takes for one of the terms to hold. It may bring new variables."""

    def assumption(self, term: Term) -> tuple[int, list[Clause]]:
        """One literal of the solver's for the term, and the clauses that it stands for."""

    def core(self, terms: list[Term], is_mapping: bool) -> Core:
        """In the form that ``assume`` takes."""

    def chosen(self, over: list[Any] | None) -> tuple[list[str | int], IntArray]:
        """The keys and the literals that tell models apart."""

    def projected(self, values: Assignment, literals: IntArray) -> tuple[list[bool | None], Clause]:
        """Their values, if they have one; and the clause that asks for others."""

    def image(self, literal: int) -> int: ...

    def fresh(self) -> int:
        """A new literal of the solver's."""

    def tell(self, oracle: Oracle) -> None:
        """Give it the clauses that define the images so far."""

    def read(self, oracle: Oracle) -> Assignment:
        """Its model, as one of ``problem_with``."""

    def problem_with(self, clauses: Cnf) -> Cnf | Hybrid:
        """For the pipeline."""

    def judged(self, status: Status, model: Assignment) -> tuple[Answer, Assignment]:
        """A model of ``problem_with`` as a checked answer, and as values of the space."""


def terms_of(given: object) -> list[Term]:
    if type(given) is not list:
        if isinstance(given, Mapping):
            return pairs_of(given)
        given = items_of(given)
    return [(item, True) for item in given]


def items_of(given: object) -> list[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise UsageError(f"expected a list of literals or a mapping, not {given!r}")
    return list(given)


def unsigned(word: str, known: Mapping[str, int]) -> tuple[str, bool]:
    """The name without a leading ``!``, ``~`` or ``-``, and whether it had one."""
    is_negated = word not in known and word[:1] in ("!", "~", "-")
    return word[is_negated:], is_negated
