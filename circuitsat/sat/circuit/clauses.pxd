from circuitsat.support.types cimport Ints
from circuitsat.support.vector cimport IntVector

# Where a clause's header lies before its first literal.
cdef enum:
    LENGTH = -1
    ROLE = -2
    USED = -3
    HEADER = 3
    NEVER_OLD = 0x7FFFFFFF

cdef enum:
    DELETED, OF_GATE, ADDED, LEARNT, TEMPORARY

# The fields of a literal's watch list.
cdef enum:
    BEGIN, END, LIMIT, FIELDS


cdef class Clauses:
    cdef Ints arena, watches, lists
    cdef int arena_size, watches_size, garbage, anchor_lists

    cdef int copy_clauses(self, Clauses original) except -1
    cdef int store(self, IntVector literals, int role) except -1
    cdef int attach(self, int clause) except -1
    cdef void delete(self, int clause) noexcept
    cdef void unwatch(self, int literal, int clause) noexcept
    cdef int enlarge(self, int literal) except -1
    cdef int attach_all(self) except -1

    cdef inline int watch(self, int literal, int blocker, int clause) except -1:
        if self.lists[FIELDS * literal + END] == self.lists[FIELDS * literal + LIMIT]:
            self.enlarge(literal)
        cdef int end = self.lists[FIELDS * literal + END]
        self.watches[end] = blocker
        self.watches[end + 1] = clause
        self.lists[FIELDS * literal + END] = end + 2
        return 0

    cdef inline void remove_watch(self, int literal, int at) noexcept:
        cdef int last = self.lists[FIELDS * literal + END] - 2
        self.watches[at] = self.watches[last]
        self.watches[at + 1] = self.watches[last + 1]
        self.lists[FIELDS * literal + END] = last

    cdef inline int end_of(self, int clause) noexcept:
        return clause + self.arena[clause + LENGTH]
