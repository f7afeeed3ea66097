"""Splits a conjunction into its parts."""

import numpy as np

from circuitsat.model.arrays import TRUE, IntArray, ints
from circuitsat.model.circuit import Circuit, Kind


def conjuncts(circuit: Circuit, literals: IntArray) -> IntArray:
    """The literals with every true AND split up, ascending."""
    seen = np.zeros(2 * circuit.num_nodes, np.bool_)
    splits = np.zeros_like(seen)
    splits[::2] = circuit.kinds == Kind.AND
    while len(literals := np.unique(literals[~seen[literals]])):
        seen[literals] = True
        nodes = literals[splits[literals]] >> 1
        starts = circuit.starts[nodes]
        widths = circuit.starts[nodes + 1] - starts
        shifts = np.repeat(starts - np.cumsum(widths) + widths, widths)
        literals = circuit.fanins[shifts + np.arange(len(shifts))]
    seen[TRUE] = False
    return ints(np.flatnonzero(seen & ~splits))
