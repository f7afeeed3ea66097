"""What is left of a sequence after one cycle: its partial derivatives (Antimirov, 1996)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from circuitsat.hdl.assertions import terms
from circuitsat.hdl.assertions.terms import EMPTY, Assign, Atom, FirstMatch, Fuse, Term, concat
from circuitsat.hdl.execution.shapes import NotBitsError
from circuitsat.hdl.nets.draft import Draft
from circuitsat.hdl.reading.parsing import Tree
from circuitsat.model.words.builder import LOW

MAX_STATES = 20_000
TOO_LARGE = f"this property needs over {MAX_STATES:,} states; shorten its ranges, or use a counter"


class Local(NamedTuple):
    node: int
    site: int | None = None
    """The assignment that has set it in this very cycle."""


Locals: TypeAlias = Mapping[Tree, Local]
Valuer: TypeAlias = Callable[[Atom, Locals], int]
"""It gives the node of an atom."""


class Move(NamedTuple):
    """If the guard is true, the rest remains. If that may be empty, a match ends in this cycle."""

    guard: int
    rest: Term
    locals: Locals


class Deriver:
    def __init__(self, draft: Draft, value: Valuer) -> None:
        self._draft, self._value = draft, value

    def moves(self, term: Term, known: Locals) -> list[Move]:
        """No two differ only in their guards."""
        found: dict[tuple[object, ...], Move] = {}
        for move in self._moves(term, known):
            key = move.rest, *move.locals.items()
            if (twin := found.setdefault(key, move)) is not move:
                found[key] = move._replace(guard=self._draft.either(twin.guard, move.guard))
        return [move for move in found.values() if move.guard != LOW]

    def _moves(self, term: Term, known: Locals) -> list[Move]:
        moves, draft = self.moves, self._draft
        if isinstance(term, Atom):
            return [Move(self._value(term, known), EMPTY, known)]
        if isinstance(term, terms.Concat):
            first = [m._replace(rest=concat(m.rest, term.right)) for m in moves(term.left, known)]
            return first + (moves(term.right, known) if term.left.may_be_empty else [])
        if isinstance(term, terms.Either):
            return moves(term.left, known) + moves(term.right, known)
        if isinstance(term, terms.Repeat):
            again = terms.repeat(term.body, max(term.least - 1, 0), term.most - 1)
            return [m._replace(rest=concat(m.rest, again)) for m in moves(term.body, known)]
        if isinstance(term, terms.Intersect):
            return [
                Move(draft.both(a.guard, b.guard), _intersection(a.rest, b.rest), b.locals)
                for a in moves(term.left, known)
                for b in moves(term.right, a.locals)
            ]
        if isinstance(term, Fuse | Assign):
            return self._at_matches(term, known)
        return self._first(term, known) if isinstance(term, FirstMatch) else []

    def _at_matches(self, term: Fuse | Assign, known: Locals) -> list[Move]:
        found = []
        for guard, rest, after in self.moves(term.left, known):
            if rest is not EMPTY:
                found.append(Move(guard, replace(term, left=rest), after))
            if rest.may_be_empty and isinstance(term, Fuse):
                onward = self.moves(term.right, after)
                found += (m._replace(guard=self._draft.both(guard, m.guard)) for m in onward)
            elif rest.may_be_empty and isinstance(term, Assign):
                local = Local(self._value(term.value, after), term.value.number)
                found.append(Move(guard, EMPTY, {**after, term.variable: local}))
        return found

    def _first(self, term: FirstMatch, known: Locals) -> list[Move]:
        """All threads go on together, since the first to match ends the others."""
        draft, rests = self._draft, dict[int, list[Term]]()
        moves = [move for thread in term.threads for move in self.moves(thread, known)]
        matches = [move._replace(rest=EMPTY) for move in moves if move.rest.may_be_empty]
        for guard, rest, after in (move for move in moves if not move.rest.may_be_empty):
            if after != known:
                raise NotBitsError("an assignment inside first_match is read only at its end")
            rests.setdefault(guard, []).append(rest)
        cases = [(draft.invert(draft.any_of(move.guard for move in matches)), list[Term]())]
        for guard, threads in rests.items():
            taken = [(draft.both(when, guard), alive + threads) for when, alive in cases]
            spared = [(draft.unless(when, guard), alive) for when, alive in cases]
            cases = [case for case in taken + spared if case[0] != LOW]
            if len(cases) > MAX_STATES:
                raise NotBitsError(TOO_LARGE)
        going = ((when, tuple(dict.fromkeys(alive))) for when, alive in cases if alive)
        return matches + [Move(when, FirstMatch(alive), known) for when, alive in going]


def _intersection(left: Term, right: Term) -> Term:
    if left is EMPTY or right is EMPTY:
        return EMPTY if left.may_be_empty and right.may_be_empty else FirstMatch(())
    return terms.Intersect(left, right)
