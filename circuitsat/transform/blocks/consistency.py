"""Arc consistency: a minterm stays only if each adjacent block has one that agrees with it."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import all_rows, column, compose, forget
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.types import ConstInts, Words
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.blocks import Blocks
from circuitsat.transform.blocks.graph import separators


def arc_consistent(blocks: Blocks) -> Blocks:
    """The fixed point on edges of two or more variables; value propagation covers the others.

    Each separator keeps the rows that all its members allow, and its members keep to those.
    """
    shared = separators(blocks)
    starts: ConstInts = shared.starts
    members: ConstInts = shared.members
    masks: ConstInts = shared.masks
    first: ConstInts
    adjacent: ConstInts
    first, adjacent, _ = shared.by_block(blocks.num_blocks)
    widths: ConstInts = np.diff(blocks.starts)
    tables: Words = blocks.tables.copy()
    pending: IndexedSet = IndexedSet(starts.shape[0] - 1)
    separator: cython.int
    entry: cython.int
    index: cython.int
    for separator in range(starts.shape[0] - 1):
        pending.add(separator)
    while pending.size:
        separator = pending.items[pending.size - 1]
        pending.remove(separator)
        everywhere: uint64_t = ~cython.cast(uint64_t, 0)
        somewhere: uint64_t = 0
        for entry in range(starts[separator], starts[separator + 1]):
            rows: uint64_t = project(tables[members[entry]], widths[members[entry]], masks[entry])
            everywhere &= rows
            somewhere |= rows
        if everywhere == somewhere:
            continue
        for entry in range(starts[separator], starts[separator + 1]):
            block: cython.int = members[entry]
            rows = tables[block] & spread(everywhere, masks[entry])
            if rows != tables[block]:
                tables[block] = rows
                for index in range(first[block], first[block + 1]):
                    if adjacent[index] != separator and not pending.contains(adjacent[index]):
                        pending.add(adjacent[index])
    return Blocks(blocks.num_variables, blocks.starts, blocks.literals, np.asarray(tables))


@cython.cfunc
@cython.exceptval(check=False)
def project(table: uint64_t, width: cython.int, mask: cython.int) -> uint64_t:
    """The rows over the masked positions alone that the table can complete."""
    columns = cython.declare(uint64_t[6])
    kept: cython.int = 0
    position: cython.int
    for position in range(width):
        columns[position] = 0
        if mask >> position & 1:
            columns[position] = column(kept)
            kept += 1
        else:
            table = forget(table, position)
    if table == all_rows(width):
        return all_rows(kept)
    return compose(table, width, columns) & all_rows(kept)


@cython.cfunc
@cython.exceptval(check=False)
def spread(rows: uint64_t, mask: cython.int) -> uint64_t:
    """A table over the masked positions, as one over all positions."""
    columns = cython.declare(uint64_t[6])
    kept: cython.int = 0
    position: cython.int
    for position in range(6):
        if mask >> position & 1:
            columns[kept] = column(position)
            kept += 1
    return compose(rows, kept, columns)
