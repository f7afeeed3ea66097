"""Groups a design's properties by the latches that they depend on."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstInts, Words

from circuitsat.model.arrays import Array, WordArray
from circuitsat.model.design import Design

# Each pass goes through one more latch. The groups are only a guess, so it need not be the last.
MOST_PASSES = 40


def groups_by_cone(design: Design) -> list[Array]:
    """Those with the smallest cones come first."""
    signatures = _signatures(design)[design.properties >> 1]
    distinct = np.unique(signatures)
    by_size = distinct[np.argsort(np.bitwise_count(distinct), kind="stable")]
    return [np.flatnonzero(signatures == signature) for signature in by_size]


def _signatures(design: Design) -> WordArray:
    """The latches are cut into 64 runs, and a node has a bit for each run that it depends on."""
    starts: ConstInts = design.circuit.starts
    fanins: ConstInts = design.circuit.fanins
    words: Words = np.zeros(design.circuit.num_nodes, np.uint64)
    node: cython.int
    index: cython.int
    table, leaves = np.asarray(words), design.latches if design.is_sequential else design.inputs
    table[leaves] = 1 << np.arange(len(leaves), dtype=np.uint64) * 64 // max(len(leaves), 1)
    for _ in range(MOST_PASSES):
        for node in range(words.shape[0]):
            for index in range(starts[node], starts[node + 1]):
                words[node] |= words[fanins[index] >> 1]
        if not (table[design.next >> 1] & ~table[design.latches]).any():
            break
        table[design.latches] |= table[design.next >> 1]
    return table
