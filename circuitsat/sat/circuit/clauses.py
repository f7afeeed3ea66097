"""The solver's clauses and their watches, in flat arrays that are quick to copy."""

# mypy cannot see the inline methods and constants of the .pxd file.
# mypy: disable-error-code="attr-defined, name-defined"
# ruff: noqa: F821

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Ints
from cython.cimports.circuitsat.support.vector import IntVector

MOST_WORDS = cython.declare(cython.longlong, 2**31 - 1)


@cython.cfunc
def with_room(words: Ints, used: cython.int, wanted: cython.longlong) -> Ints:
    if wanted > MOST_WORDS:
        raise MemoryError
    grown = np.empty(min(wanted + wanted // 4 + 1024, MOST_WORDS), np.int32)
    grown[:used] = np.asarray(words)[:used]
    return grown


@cython.cclass
class Clauses:
    """A clause is known by where its first literal lies in ``arena``. Its first two are watched.

    A watch is a blocking literal and a clause, negated if that is binary. Each literal's watches
    are one stretch of ``watches``, which moves to the end when it is full. From ``anchor_lists``
    on, each variable has one more such list, for justification.
    """

    def __init__(self, num_variables: cython.int) -> None:
        self.arena = self.watches = np.empty(0, np.int32)
        self.lists = np.zeros(FIELDS * 3 * (num_variables + 1), np.int32)
        self.anchor_lists = 2 * (num_variables + 1)
        self.arena_size = self.watches_size = self.garbage = 0

    @property
    def num_bytes(self) -> int:
        return 4 * (self.arena.shape[0] + self.watches.shape[0] + self.lists.shape[0])

    def copy_clauses(self, original: "Clauses") -> cython.int:
        self.arena_size, self.watches_size = original.arena_size, original.watches_size
        self.arena = with_room(original.arena, self.arena_size, self.arena_size)
        self.watches = with_room(original.watches, self.watches_size, self.watches_size)
        self.lists = np.array(original.lists)
        return 0

    def store(self, literals: IntVector, role: cython.int) -> cython.int:
        """Two or more literals. The clause is not watched yet."""
        clause: cython.int = self.arena_size + HEADER
        if clause + literals.size > self.arena.shape[0]:
            self.arena = with_room(self.arena, self.arena_size, clause + literals.size)
        self.arena[clause + LENGTH] = literals.size
        self.arena[clause + ROLE] = role
        self.arena[clause + USED] = 0
        index: cython.int
        for index in range(literals.size):
            self.arena[clause + index] = literals.items[index]
        self.arena_size = clause + literals.size
        return clause

    def attach(self, clause: cython.int) -> cython.int:
        tagged: cython.int = -clause if self.arena[clause + LENGTH] == 2 else clause
        self.watch(self.arena[clause], self.arena[clause + 1], tagged)
        self.watch(self.arena[clause + 1], self.arena[clause], tagged)
        return clause

    def delete(self, clause: cython.int) -> cython.void:
        self.unwatch(self.arena[clause], clause)
        self.unwatch(self.arena[clause + 1], clause)
        self.arena[clause + ROLE] = DELETED
        if self.end_of(clause) == self.arena_size:
            self.arena_size = clause - HEADER
        else:
            self.garbage += HEADER + self.arena[clause + LENGTH]

    def unwatch(self, literal: cython.int, clause: cython.int) -> cython.void:
        at: cython.int = self.lists[FIELDS * literal + END] - 2
        while self.watches[at + 1] != clause and self.watches[at + 1] != -clause:
            at -= 2
        self.remove_watch(literal, at)

    def enlarge(self, literal: cython.int) -> cython.int:
        begin: cython.int = self.lists[FIELDS * literal + BEGIN]
        size: cython.int = self.lists[FIELDS * literal + END] - begin
        moved: cython.int = self.watches_size
        limit: cython.longlong = cython.cast(cython.longlong, moved) + 2 * size + 4
        if limit > self.watches.shape[0]:
            self.watches = with_room(self.watches, moved, limit)
        offset: cython.int
        for offset in range(size):
            self.watches[moved + offset] = self.watches[begin + offset]
        self.lists[FIELDS * literal + BEGIN] = moved
        self.lists[FIELDS * literal + END] = moved + size
        self.lists[FIELDS * literal + LIMIT] = self.watches_size = limit
        return 0

    def attach_all(self) -> cython.int:
        """Lay all watch lists out anew, side by side. No clause in the arena is deleted."""
        np.asarray(self.lists).fill(0)
        clause: cython.int = HEADER
        while clause < self.arena_size:
            self.lists[FIELDS * self.arena[clause] + LIMIT] += 2
            self.lists[FIELDS * self.arena[clause + 1] + LIMIT] += 2
            clause = self.end_of(clause) + HEADER
        size: cython.longlong = 0
        literal: cython.int
        for literal in range(self.lists.shape[0] // FIELDS):
            self.lists[FIELDS * literal + BEGIN] = self.lists[FIELDS * literal + END] = size
            size += self.lists[FIELDS * literal + LIMIT] + 2 * (literal < self.anchor_lists)
            self.lists[FIELDS * literal + LIMIT] = size
        if size > self.watches.shape[0]:
            self.watches = with_room(self.watches, 0, size)
        self.watches_size = size
        clause = HEADER
        while clause < self.arena_size:
            clause = self.end_of(self.attach(clause)) + HEADER
        return 0
