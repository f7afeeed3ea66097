"""What a design's properties depend on, through any number of frames."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Bytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import BoolArray
from circuitsat.model.design import Design


def sequential_cone(design: Design, roots: ConstInts, aliases: ConstInts) -> BoolArray:
    """Marks the nodes that ``roots`` depend on, once every node is replaced by its alias."""
    starts: ConstInts = design.circuit.starts
    fanins: ConstInts = design.circuit.fanins
    following: Ints = np.zeros(design.circuit.num_nodes, np.int32)
    reset: Ints = np.zeros(design.circuit.num_nodes, np.int32)
    np.asarray(following)[design.latches] = design.next
    np.asarray(reset)[design.latches] = design.resets
    marks: Bytes = np.zeros(design.circuit.num_nodes, np.uint8)
    pending: IntVector = IntVector()
    index: cython.int
    for index in range(roots.shape[0]):
        pending.push(roots[index])
    while pending.size:
        node: cython.int = aliases[pending.pop() >> 1] >> 1
        if not marks[node]:
            marks[node] = True
            pending.push(following[node])
            pending.push(reset[node])
            for index in range(starts[node], starts[node + 1]):
                pending.push(fanins[index])
    return np.asarray(marks).view(np.bool_)
