"""Walks over the graph in which equations are joined by the variables that they share."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints

from circuitsat.model.arrays import IntArray
from circuitsat.support.occurrences import occurrences


def spanning_forest(
    starts: ConstInts, literals: ConstInts, links: ConstBytes
) -> tuple[IntArray, IntArray, IntArray]:
    """Search breadth first along the variables that are marked in ``links``.

    Returns the rows in the order of the search; then, for each row, the number of its tree and
    the variable by which it was reached. A tree starts at a row with a link that no other row has,
    if there is one, and counts as reached by that link; any other root by variable 0.
    """
    first: ConstInts
    entries: ConstInts
    first, entries = occurrences(starts, literals, links.shape[0] - 1, False)
    count: cython.int = starts.shape[0] - 1
    order: Ints = np.empty(count, np.int32)
    trees: Ints = np.full(count, -1, np.int32)
    entrances: Ints = np.zeros(count, np.int32)
    unused: Bytes = np.array(links)
    loose = np.flatnonzero(np.asarray(links) & (np.diff(first) == 1))
    loose_rows = np.asarray(entries)[np.asarray(first)[loose]] >> 1
    roots: Ints = np.r_[loose_rows, 0:count].astype(np.int32)
    root_links: Ints = np.r_[loose, np.zeros(count)].astype(np.int32)
    done: cython.int = 0
    found: cython.int = 0
    tree: cython.int = -1
    entry: cython.int
    for root in range(roots.shape[0]):
        if trees[roots[root]] >= 0:
            continue
        tree += 1
        row: cython.int = roots[root]
        order[found], trees[row], entrances[row] = row, tree, root_links[root]
        found += 1
        while done < found:
            for index in range(starts[order[done]], starts[order[done] + 1]):
                variable: cython.int = literals[index] >> 1
                if not unused[variable]:
                    continue
                unused[variable] = False
                for entry in range(first[variable], first[variable + 1]):
                    row = entries[entry] >> 1
                    if trees[row] < 0:
                        order[found], trees[row], entrances[row] = row, tree, variable
                        found += 1
            done += 1
    return np.asarray(order), np.asarray(trees), np.asarray(entrances)


def settle(
    starts: ConstInts, literals: ConstInts, order: ConstInts, entrances: ConstInts, values: Bytes
) -> None:
    """From the leaves up, make each XOR true by flipping the variable by which it was reached."""
    for place in range(order.shape[0] - 1, -1, -1):
        row: cython.int = order[place]
        odd: cython.int = 0
        for index in range(starts[row], starts[row + 1]):
            odd ^= values[literals[index] >> 1] ^ (literals[index] & 1)
        if entrances[row]:
            values[entrances[row]] ^= odd ^ 1
