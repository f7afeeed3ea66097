"""Local rewriting: the two-level rules of Brummayer and Biere (2006), which never add a gate."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, INPUT
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit


def rewritten(circuit: Circuit) -> tuple[Circuit, IntArray]:
    """The new circuit, without constraints, and the literal of each node in it."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    thresholds: ConstInts = circuit.thresholds
    forward: Ints = np.zeros(circuit.num_nodes, np.int32)
    builder: GateBuilder = GateBuilder()
    node: cython.int
    index: cython.int
    for node in range(1, kinds.shape[0]):
        for index in range(starts[node], starts[node + 1]):
            builder.operands.push(forward[fanins[index] >> 1] ^ (fanins[index] & 1))
        if kinds[node] == INPUT:
            forward[node] = builder.add_input()
        elif kinds[node] == AND and builder.operands.size == 2:
            right: cython.int = builder.operands.pop()
            forward[node] = conjunction(builder, builder.operands.pop(), right)
        else:
            forward[node] = builder.build(kinds[node], thresholds[node])
    return builder.finish(), np.asarray(forward)


@cython.cfunc
@cython.exceptval(-1, check=False)
def conjunction(builder: GateBuilder, left: cython.int, right: cython.int) -> cython.int:
    """Each operand is simplified on the ground that the other is true, until neither changes."""
    quiet: cython.int = 0
    while quiet < 2:
        simpler: cython.int = given(builder, left, right)
        quiet = quiet + 1 if simpler == left else 0
        left, right = right, simpler
    if left & right & 1 and is_and(builder, left) and is_and(builder, right):
        side: cython.int
        for side in range(4):  # Resolution: not (a and b) and not (a and not b) is not a.
            i: cython.int = side & 1
            j: cython.int = side >> 1
            shared: cython.int = fanin(builder, left, i)
            clash: cython.bint = fanin(builder, left, 1 - i) == fanin(builder, right, 1 - j) ^ 1
            if clash and shared == fanin(builder, right, j):
                return shared ^ 1
    return builder.and2(left, right)


@cython.cfunc
@cython.exceptval(check=False)
def given(builder: GateBuilder, literal: cython.int, fact: cython.int) -> cython.int:
    """The literal, or a constant or one of its fan-ins that equals it while the fact holds."""
    if literal <= 1:
        return literal
    if implies(builder, fact, literal) or implies(builder, fact, literal ^ 1):
        return implies(builder, fact, literal)
    side: cython.int
    for side in range(2 if is_and(builder, literal) else 0):
        if implies(builder, fact, fanin(builder, literal, side) ^ 1):
            return literal & 1
        if implies(builder, fact, fanin(builder, literal, side)):
            return fanin(builder, literal, 1 - side) ^ (literal & 1)
    return literal


@cython.cfunc
@cython.exceptval(check=False)
def implies(builder: GateBuilder, fact: cython.int, literal: cython.int) -> cython.bint:
    if fact == literal or fact & 1 or not is_and(builder, fact):
        return fact == literal
    return fanin(builder, fact, 0) == literal or fanin(builder, fact, 1) == literal


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_and(builder: GateBuilder, literal: cython.int) -> cython.bint:
    node: cython.int = literal >> 1
    width: cython.int = builder.starts.items[node + 1] - builder.starts.items[node]
    return builder.kinds.items[node] == AND and width == 2


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fanin(builder: GateBuilder, literal: cython.int, side: cython.int) -> cython.int:
    return builder.fanins.items[builder.starts.items[literal >> 1] + side]
