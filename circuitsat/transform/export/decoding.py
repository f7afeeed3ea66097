"""Flattens a chain of maps into one circuit, which computes the original's values."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints

from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.transform.circuit.expand import Expander
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.view import VariableMap


def decoder(maps: tuple[VariableMap, ...], inputs: int, wanted: IntArray) -> Design:
    """An AIG whose input ``i`` is variable ``i + 1`` of the last map's target.

    Its outputs are false, and then the literals ``wanted`` of the first map's source.
    """
    builder: GateBuilder = GateBuilder()
    for _ in range(inputs):
        builder.add_input()
    leaves = images = ints(2 * np.arange(inputs + 1))
    for step in reversed(maps):
        if type(step) is not VariableMap:
            raise TypeError(f"a {type(step).__name__} has no circuit form")
        images = follow(images, step.forward)
        if step.source_circuit is not None:
            complete(step.source_circuit, builder, images)
        images = np.maximum(images, 0)
    outputs = np.append(np.int32(0), follow(images, wanted))
    rewriter = Rewriter(builder.finish(), np.concatenate((leaves, outputs)))
    rewriter.hash(expander=Expander(and_width=2, xor_width=0, keep_ite=False))
    outputs = follow(rewriter.forward, outputs)
    nodes = rewriter.forward[1 : inputs + 1] >> 1
    return Design(rewriter.circuit, nodes, outputs, outputs=outputs)


def complete(circuit: Circuit, builder: GateBuilder, images: Ints) -> None:
    """Give each node without an image one: false to an input, and a copy to a gate."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    thresholds: ConstInts = circuit.thresholds
    node: cython.int
    index: cython.int
    for node in range(kinds.shape[0]):
        if images[node] >= 0:
            continue
        for index in range(starts[node], starts[node + 1]):
            builder.operands.push(images[fanins[index] >> 1] ^ (fanins[index] & 1))
        images[node] = builder.build(kinds[node], thresholds[node]) if kinds[node] > INPUT else 0
