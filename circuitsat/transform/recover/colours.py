"""Numbers that tell variables apart by their surroundings alone, to break ties with."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Words
from cython.cimports.circuitsat.transform.recover.clause_table import ClauseTable
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import WordArray

FEWEST_ROUNDS = 2
MOST_ROUNDS = 24
LITERAL_VISITS = 2_000_000


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scramble(word: uint64_t) -> uint64_t:
    word = (word ^ (word >> 31)) * cython.cast(uint64_t, 0x5851F42D4C957F2D) + 1
    return word ^ (word >> 29)


def variable_colours(table: ClauseTable) -> WordArray:
    """By colour refinement: shuffling, renumbering and negating leave a variable's colour as is."""
    colours: Words = np.ones(2 * table.num_variables + 2, np.uint64)
    sums: Words = np.zeros(2 * table.num_variables + 2, np.uint64)
    affordable = LITERAL_VISITS // (table.starts[table.count] + table.num_variables + 1)
    clause: cython.int
    index: cython.int
    for _ in range(min(max(affordable, FEWEST_ROUNDS), MOST_ROUNDS)):
        for clause in range(table.count):
            total: uint64_t = 0
            for index in range(table.starts[clause], table.starts[clause + 1]):
                total += colours[table.literals[index]]
            total = scramble(total)
            for index in range(table.starts[clause], table.starts[clause + 1]):
                sums[table.literals[index]] += total
        for index in range(colours.shape[0]):
            colours[index] = scramble(sums[index] + scramble(sums[index ^ 1]))
    return np.asarray(colours)[::2] + np.asarray(colours)[1::2]
