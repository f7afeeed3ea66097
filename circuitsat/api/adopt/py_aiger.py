"""py-aiger circuits."""

from __future__ import annotations

from typing import Any

import numpy as np

from circuitsat.api.adopt.graphs import fold
from circuitsat.model.arrays import FALSE, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError


def adopt(source: Any) -> Instance:
    """The outputs are the properties. py-aiger keeps no order, so everything is sorted by name."""
    from aiger import aig

    circuit = getattr(source, "aig", None)
    if not isinstance(circuit, aig.AIG):
        raise InputError(f"a py-aiger {type(source).__name__} is not a circuit")
    inputs, latches = sorted(circuit.inputs, key=str), sorted(circuit.latches, key=str)
    outputs = sorted(circuit.outputs, key=str)
    if not outputs:
        raise InputError("the py-aiger circuit has no output, so there is nothing to ask")
    resets = ints([_reset(circuit, name) for name in latches])
    gates = GateBuilder()
    leaves = {aig.Input(name): gates.add_input() for name in inputs}
    leaves |= {aig.LatchIn(name): gates.add_input() for name in latches}

    def combine(node: Any, fanins: list[int]) -> int:
        if isinstance(node, aig.AndGate):
            return gates.raw_gate(Kind.AND, fanins)
        if isinstance(node, aig.Inverter):
            return fanins[0] ^ 1
        if isinstance(node, aig.ConstFalse):
            return FALSE
        if isinstance(node, aig.Input | aig.LatchIn) and node in leaves:
            return leaves[node]
        raise InputError(f"the py-aiger circuit uses {node!r}, which it does not declare")

    roots = [*(circuit.node_map[o] for o in outputs), *(circuit.latch_map[x] for x in latches)]
    literals = ints(fold(roots, lambda node: getattr(node, "children", ()), combine))
    nodes, goals = ints(list(leaves.values())) >> 1, literals[: len(outputs)]
    names = [dict(enumerate(map(str, each))) for each in (inputs, latches, outputs)]
    symbols = Symbols(names[0], names[1], outputs=names[2], properties=names[2])
    free, state = np.split(nodes, [len(inputs)])
    following = literals[len(outputs) :]
    design = Design(gates.finish(), free, goals, state, following, resets, goals, symbols=symbols)
    return Instance(design, "aag", "<py-aiger>")


def _reset(circuit: Any, latch: str) -> int:
    if latch not in circuit.latch_map:
        raise InputError(f"latch {latch!r} of the py-aiger circuit has no next value")
    if circuit.latch2init[latch] not in (False, True):
        raise InputError(f"latch {latch!r} of the py-aiger circuit must start at True or False")
    return int(circuit.latch2init[latch])
