"""Partition crossover on a circuit: the best of the 2^q ways to mix two parents' inputs."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints

from circuitsat.model.arrays import IntArray


def components(muxes: ConstInts, one: ConstBytes, other: ConstBytes) -> IntArray:
    """Fix the inputs on which two consistent assignments agree, and propagate them. A node that is
    still open gets the least node of its component, and any other gets 0.
    """
    leader: Ints = np.zeros(one.shape[0], np.int32)
    node: cython.int
    place: cython.int
    for node in range(1, one.shape[0]):
        select: cython.int = muxes[3 * node]
        if select == 0:
            leader[node] = node * (one[node] != other[node])
        elif leader[select >> 1] == 0:
            join(leader, node, muxes[3 * node + 2 - (one[select >> 1] ^ select & 1)] >> 1)
        else:
            then: cython.int = muxes[3 * node + 1]
            otherwise: cython.int = muxes[3 * node + 2]
            agree: cython.bint = one[then >> 1] ^ then & 1 == one[otherwise >> 1] ^ otherwise & 1
            if leader[then >> 1] or leader[otherwise >> 1] or not agree:
                for place in range(3):
                    join(leader, node, muxes[3 * node + place] >> 1)
    for node in range(1, one.shape[0]):
        leader[node] = leader[leader[node]]
    return np.asarray(leader)


@cython.cfunc
@cython.exceptval(check=False)
def join(leader: Ints, gate: cython.int, node: cython.int) -> cython.void:
    if leader[node]:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        own: cython.int = leader[gate] if leader[gate] else node
        leader[gate] = leader[own] = leader[node] = min(own, node)
