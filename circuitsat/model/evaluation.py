"""Single passes over a circuit in node order."""

from typing import Any

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.model.support.types import Bytes, ConstBytes, ConstInts, Ints


def complete(circuit: Any, values: Bytes) -> None:
    """Give each node with a value above 1 the value that its fan-ins imply; false to an input."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    thresholds: ConstInts = circuit.thresholds
    if values.shape[0] != kinds.shape[0]:
        raise ValueError(f"{values.shape[0]} values for a circuit of {kinds.shape[0]} nodes")
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(kinds.shape[0]):
        if values[node] <= 1:
            continue
        first: cython.int = starts[node]
        if kinds[node] == ITE:
            index = first + 2 - (values[fanins[first] >> 1] ^ (fanins[first] & 1))
            values[node] = values[fanins[index] >> 1] ^ (fanins[index] & 1)
            continue
        true: cython.int = 0
        for index in range(first, starts[node + 1]):
            true += values[fanins[index] >> 1] ^ (fanins[index] & 1)
        if kinds[node] == AND:
            values[node] = true == starts[node + 1] - first
        elif kinds[node] == XOR:
            values[node] = true & 1
        else:
            values[node] = kinds[node] == AT_LEAST and true >= thresholds[node]


def mark_cones(circuit: Any, marks: Bytes) -> None:
    """Mark every node that a marked node depends on."""
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(marks.shape[0] - 1, 0, -1):
        if marks[node]:
            for index in range(starts[node], starts[node + 1]):
                marks[fanins[index] >> 1] = 1


def levels(circuit: Any) -> Any:
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    level: Ints = np.zeros(circuit.num_nodes, np.int32)
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(level.shape[0]):
        for index in range(starts[node], starts[node + 1]):
            level[node] = max(level[node], level[fanins[index] >> 1] + 1)
    return np.asarray(level)
