"""Sequences and properties, reduced to a few operators. Equal terms are one state of a monitor."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from circuitsat.hdl.reading.parsing import Tree
from circuitsat.model.words.builder import HIGH
from circuitsat.model.words.netlist import Place

ENDLESS = math.inf


@dataclass(frozen=True)
class Term:
    def __init_subclass__(cls) -> None:
        cls.__hash__ = lambda self: self._hash  # type: ignore[method-assign, attr-defined]

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, each.name) for each in fields(self) if each.compare))

    def parts(self) -> Iterator[Term]:
        return (value for value in [*vars(self).values()] if isinstance(value, Term))

    @cached_property
    def variables(self) -> frozenset[Tree]:
        """The local variables that it reads or assigns."""
        return frozenset().union(*(part.variables for part in self.parts()))

    @cached_property
    def may_be_empty(self) -> bool:
        """Of a sequence."""
        if isinstance(self, Repeat):
            return self.least == 0
        if isinstance(self, Either):
            return self.left.may_be_empty or self.right.may_be_empty
        if isinstance(self, Concat | Intersect):
            return self.left.may_be_empty and self.right.may_be_empty
        return self is EMPTY

    @cached_property
    def may_go_on(self) -> bool:
        """Of a sequence: it could match in later cycles, if every Boolean were true in them.

        By Annex F, a thread fails in the cycle in which it loses that prospect. Since the clock is
        one of those Booleans, and so is its negation, no two lengths are then at odds.
        """
        prospects = [part.may_go_on for part in self.parts()]
        if isinstance(self, Concat):
            return any(prospects) and all(p.may_go_on or p.may_be_empty for p in self.parts())
        if isinstance(self, Either | FirstMatch):
            return any(prospects)
        return all(prospects) and self is not EMPTY


@dataclass(frozen=True)
class Atom(Term):
    """A sequence of one cycle. One that reads local variables has no node, but its expression."""

    number: int
    node: int | None = field(compare=False)
    expression: Tree = field(default=None, compare=False)
    reads: frozenset[Tree] = field(default=frozenset(), compare=False)
    label: tuple[str, Place] | None = field(default=None, compare=False)
    """Its text and place, if a failure can be blamed on it."""
    is_inverted: bool = False

    @cached_property
    def variables(self) -> frozenset[Tree]:
        return self.reads

    def inverted(self) -> Atom:
        return replace(self, is_inverted=not self.is_inverted, label=None)


@dataclass(frozen=True)
class Concat(Term):
    """``##1``"""

    left: Term
    right: Term


@dataclass(frozen=True)
class Fuse(Term):
    """``##0``"""

    left: Term
    right: Term


@dataclass(frozen=True)
class Either(Term):
    left: Term
    right: Term


@dataclass(frozen=True)
class Intersect(Term):
    left: Term
    right: Term


@dataclass(frozen=True)
class Repeat(Term):
    body: Term
    least: int
    most: float


@dataclass(frozen=True)
class FirstMatch(Term):
    threads: tuple[Term, ...]

    def parts(self) -> Iterator[Term]:
        return iter(self.threads)


@dataclass(frozen=True)
class Assign(Term):
    """At each match of ``left``, ``variable`` gets the value of the atom's expression."""

    left: Term
    variable: Tree = field(compare=False)
    value: Atom


@dataclass(frozen=True)
class Verdict(Term):
    holds: bool


@dataclass(frozen=True)
class Follow(Term):
    """``then`` holds from the last cycle of every match of the sequence, or of some match."""

    sequence: Term
    then: Term
    is_universal: bool
    may_wait: bool
    """It holds if the sequence goes on for ever."""
    is_implication: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Junction(Term):
    left: Term
    right: Term
    is_and: bool


@dataclass(frozen=True)
class Until(Term):
    """``right or (left and next itself)``; as a release, with ``and`` and ``or`` exchanged."""

    left: Term
    right: Term
    is_release: bool
    may_wait: bool


@dataclass(frozen=True)
class Abort(Term):
    """The condition ends the evaluation with this verdict."""

    condition: int
    is_sync: bool
    holds: bool
    body: Term


EMPTY, ANY = Term(), Atom(-1, HIGH)
TRUE, FALSE = Verdict(True), Verdict(False)


def concat(*parts: Term) -> Term:
    first, *rest = [part for part in parts if part is not EMPTY] or [EMPTY]
    return Concat(first, concat(*rest)) if rest else first


def repeat(body: Term, least: int, most: float) -> Term:
    if most == 0 or body is EMPTY:
        return EMPTY
    return body if least == most == 1 else Repeat(body, 0 if body.may_be_empty else least, most)


WHATEVER = repeat(ANY, 0, ENDLESS)


def delayed(left: Term, least: int, most: float, right: Term) -> Term:
    """``left ##[least:most] right``"""
    if least > 0:
        return concat(left, repeat(ANY, least - 1, most - 1), right)
    if left.may_be_empty and most > 0:
        return Either(Fuse(left, right), delayed(left, 1, most, right))
    return Fuse(left, concat(repeat(ANY, 0, most), right))


def negated(term: Term) -> Term:
    if isinstance(term, Follow):
        return Follow(term.sequence, negated(term.then), not term.is_universal, not term.may_wait)
    if isinstance(term, Junction):
        return Junction(negated(term.left), negated(term.right), not term.is_and)
    if isinstance(term, Until):
        left, right = negated(term.left), negated(term.right)
        return Until(left, right, not term.is_release, not term.may_wait)
    if isinstance(term, Abort):
        return replace(term, holds=not term.holds, body=negated(term.body))
    return FALSE if term == TRUE else TRUE


def has_open_wait(term: Term) -> bool:
    is_open = isinstance(term, Repeat) and term.most == ENDLESS
    return is_open or any(map(has_open_wait, term.parts()))


def exercised(term: Term) -> Term:
    """It holds when an attempt gets past the antecedents; ``TRUE`` if there are none."""
    if isinstance(term, Abort):
        return replace(term, holds=False, body=exercised(term.body)) if term.holds else TRUE
    if isinstance(term, Junction):
        sides = exercised(term.left), exercised(term.right)
        return TRUE if TRUE in sides else Junction(*sides, is_and=False)
    if isinstance(term, Follow) and term.is_universal:
        then = exercised(term.then)
        if term.is_implication or then != TRUE:
            return Follow(term.sequence, then, is_universal=False, may_wait=False)
    return TRUE
