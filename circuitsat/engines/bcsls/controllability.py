"""How hard each literal is to make true, estimated as if all fan-ins were independent."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Doubles
from cython.cimports.libc.math import erfc, sqrt

from circuitsat.model.arrays import DoubleArray
from circuitsat.model.circuit import Circuit

RAREST = cython.declare(cython.double, 1e-300)


def literal_probabilities(circuit: Circuit) -> DoubleArray:
    """Both literals of a node are computed on their own, since one of them may be tiny."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    thresholds: ConstInts = circuit.thresholds
    chance: Doubles = np.full(2 * circuit.num_nodes, 0.5)
    node: cython.int
    index: cython.int
    for node in range(kinds.shape[0]):
        first: cython.int = starts[node]
        true: cython.double = 0.5
        false: cython.double = 0.5
        if kinds[node] == AND:
            true, false = 1, 0
            for index in range(first, starts[node + 1]):
                true, false = true * chance[fanins[index]], false + true * chance[fanins[index] ^ 1]
        elif kinds[node] == XOR:
            true, false = 0, 1
            for index in range(first, starts[node + 1]):
                on: cython.double = chance[fanins[index]]
                off: cython.double = chance[fanins[index] ^ 1]
                true, false = true * off + false * on, true * on + false * off
        elif kinds[node] == ITE:
            on, off = chance[fanins[first]], chance[fanins[first] ^ 1]
            true = on * chance[fanins[first + 1]] + off * chance[fanins[first + 2]]
            false = on * chance[fanins[first + 1] ^ 1] + off * chance[fanins[first + 2] ^ 1]
        elif kinds[node] == AT_LEAST:
            excess: cython.double = 0.5 - thresholds[node]
            variance: cython.double = 0.01
            for index in range(first, starts[node + 1]):
                excess += chance[fanins[index]]
                variance += chance[fanins[index]] * chance[fanins[index] ^ 1]
            true, false = erfc(-excess / sqrt(2 * variance)), erfc(excess / sqrt(2 * variance))
        chance[2 * node] = max(true / (true + false), RAREST)
        chance[2 * node + 1] = max(false / (true + false), RAREST)
    return np.asarray(chance)
