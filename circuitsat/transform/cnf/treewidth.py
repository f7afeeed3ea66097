"""The minimum degree heuristic on the variable interaction graph, without listing its edges.

Each clause stands for the clique of its variables, so a long one costs only its length.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Ints, Longs

from circuitsat.model.arrays import IntArray
from circuitsat.support.occurrences import occurrences

# The overlap between larger cliques than this is not counted, so degrees may be too high.
SMALL = cython.declare(cython.int, 24)
NONE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class MinimumDegree:
    """Eliminates a variable of least degree at a time. No clause may repeat a variable.

    Eliminating a variable merges its cliques into one, so the cliques never take more room than
    the clauses did. ``width`` is the most neighbours that an eliminated variable had: it is exact,
    and only the choice of the variable rests on approximate degrees.
    """

    # Clique c is members[start[c]:start[c] + size[c]]; a merged one has size 0.
    members: Ints
    start: Longs
    size: Ints
    end: cython.Py_ssize_t
    # Variable v is in cliques[first[v]:first[v] + count[v]].
    cliques: Ints
    first: Ints
    count: Ints
    # Doubly linked lists of the remaining variables by degree, with head d at node `heads + d`.
    before: Ints
    after: Ints
    heads: cython.int
    least: cython.int
    outside: Ints
    mark: Longs
    stamp: cython.longlong
    work: cython.longlong
    width = cython.declare(cython.int, visibility="readonly")
    remaining = cython.declare(cython.int, visibility="readonly")

    def __init__(self, starts: IntArray, literals: IntArray, num_variables: int) -> None:
        self.members = np.empty(2 * len(literals) + num_variables + 1, np.int32)
        np.asarray(self.members)[: len(literals)] = literals >> 1
        self.start, self.size = starts[: len(starts) - 1].astype(np.int64), np.diff(starts)
        self.end = len(literals)
        first, entries = occurrences(starts, literals, num_variables, False)
        self.first, self.count, self.cliques = first, np.diff(first), entries >> 1
        self.heads = num_variables + 1
        self.before, self.after = np.tile(np.arange(2 * self.heads, dtype=np.int32), (2, 1))
        self.outside = np.diff(starts)
        self.mark = np.zeros(self.heads, np.int64)
        for variable in range(self.heads):
            if self.count[variable]:
                self.remaining += 1
                self.file(variable, self.degree_outside(variable, NONE))

    def advance(self, work: cython.longlong) -> bool:
        """Go on for about this many steps. ``True`` once ``width`` can no longer grow."""
        work += self.work
        while self.remaining > self.width + 1 and self.work < work:
            while self.after[self.heads + self.least] == self.heads + self.least:
                self.least += 1
            self.eliminate(self.after[self.heads + self.least])
        return self.remaining <= self.width + 1

    @cython.cfunc
    def eliminate(self, pivot: cython.int) -> cython.int:
        if self.end + self.heads > self.members.shape[0]:
            self.compact()
        merged: cython.int = self.cliques[self.first[pivot]]
        begin: cython.Py_ssize_t = self.end
        inside: cython.longlong = self.merge_cliques(pivot)
        degree: cython.int = cython.cast(cython.int, self.end - begin)
        self.width = max(self.width, degree)
        self.remaining -= 1
        for place in range(begin, self.end):
            self.drop_merged(self.members[place])
        for place in range(begin, self.end):
            self.shift_outside(self.members[place], -1)
        kept: cython.Py_ssize_t = begin
        for place in range(begin, self.end):
            variable: cython.int = self.members[place]
            beyond: cython.int = self.degree_outside(variable, inside)
            if self.count[variable]:
                self.file(variable, degree - 1 + beyond)
                self.members[kept] = variable
                kept += 1
            else:  # It has no other neighbours, so it goes too, at no cost.
                self.remaining -= 1
        for place in range(begin, kept):
            variable = self.members[place]
            self.shift_outside(variable, 1)
            self.cliques[self.first[variable] + self.count[variable]] = merged
            self.count[variable] += 1
        self.start[merged], self.end = begin, kept
        self.size[merged] = self.outside[merged] = cython.cast(cython.int, kept - begin)
        return 0

    @cython.cfunc
    def merge_cliques(self, pivot: cython.int) -> cython.longlong:
        """Append the pivot's neighbours to ``members``, unfiled, and return the mark they bear."""
        self.stamp += 1
        inside: cython.longlong = -self.stamp
        self.mark[pivot] = inside
        self.unfile(pivot)
        place: cython.Py_ssize_t
        for entry in range(self.first[pivot], self.first[pivot] + self.count[pivot]):
            clique: cython.int = self.cliques[entry]
            for place in range(self.start[clique], self.start[clique] + self.size[clique]):
                variable: cython.int = self.members[place]
                if self.mark[variable] != inside:
                    self.mark[variable] = inside
                    self.unfile(variable)
                    self.members[self.end] = variable
                    self.end += 1
            self.work += self.size[clique]
            self.size[clique] = 0
        return inside

    @cython.cfunc
    def drop_merged(self, variable: cython.int) -> cython.int:
        kept: cython.int = self.first[variable]
        for entry in range(self.first[variable], self.first[variable] + self.count[variable]):
            self.cliques[kept] = self.cliques[entry]
            kept += self.size[self.cliques[entry]] > 0
        self.work += 4 * self.count[variable]
        self.count[variable] = kept - self.first[variable]
        return 0

    @cython.cfunc
    def shift_outside(self, variable: cython.int, step: cython.int) -> cython.int:
        """``outside[c]`` counts the members of clique ``c`` that are not the pivot's neighbours."""
        for entry in range(self.first[variable], self.first[variable] + self.count[variable]):
            self.outside[self.cliques[entry]] += step
        return 0

    @cython.cfunc
    def degree_outside(self, variable: cython.int, inside: cython.longlong) -> cython.int:
        """A bound on the neighbours not marked ``inside``. Drops the cliques that have none."""
        self.stamp += 1
        total: cython.longlong = 0
        kept: cython.int = self.first[variable]
        place: cython.Py_ssize_t
        for entry in range(self.first[variable], self.first[variable] + self.count[variable]):
            clique: cython.int = self.cliques[entry]
            if self.outside[clique] == 0:
                self.size[clique] = 0
                continue
            self.cliques[kept] = clique
            kept += 1
            if self.size[clique] > SMALL:
                total += self.outside[clique]
                continue
            self.work += self.size[clique]
            for place in range(self.start[clique], self.start[clique] + self.size[clique]):
                other: cython.int = self.members[place]
                if other != variable and self.mark[other] not in (inside, self.stamp):
                    self.mark[other] = self.stamp
                    total += 1
        self.count[variable] = kept - self.first[variable]
        return cython.cast(cython.int, min(total, self.heads))

    @cython.cfunc
    def file(self, variable: cython.int, degree: cython.longlong) -> cython.int:
        head: cython.int = self.heads + cython.cast(cython.int, min(degree, self.heads - 1))
        self.least = min(self.least, head - self.heads)
        self.before[variable], self.after[variable] = head, self.after[head]
        self.before[self.after[head]] = variable
        self.after[head] = variable
        return 0

    @cython.cfunc
    def unfile(self, variable: cython.int) -> cython.int:
        self.after[self.before[variable]] = self.after[variable]
        self.before[self.after[variable]] = self.before[variable]
        return 0

    @cython.cfunc
    def compact(self) -> cython.int:
        old: Ints = np.array(self.members[: self.end])
        self.end = 0
        place: cython.int
        for clique in range(self.size.shape[0]):
            for place in range(self.size[clique]):
                self.members[self.end + place] = old[self.start[clique] + place]
            self.start[clique] = self.end
            self.end += self.size[clique]
        return 0
