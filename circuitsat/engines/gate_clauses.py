"""From a circuit to the clauses that our own solver takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import Array, IntArray, follow, ints
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.sat.circuit.gates import Gates
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames

CUT_SIZE = 6


def mapped_gates(circuit: Circuit, parts: Sequence[Array]) -> tuple[Gates, list[IntArray]]:
    """The cones of these literals, without the constraints; and the copy of each part there."""
    roots = ints(np.concatenate(parts))
    rewriter = Rewriter(replace(circuit, constraints=ints()), roots)
    rewriter.hash()
    circuit, roots = rewriter.circuit, follow(rewriter.forward, roots)
    frames = ClauseFrames(map_frame(Design(circuit, circuit.inputs, roots), CUT_SIZE))
    copies = ints(frames.literals(0, frames.design.properties))
    return Gates(frames.take()), np.split(copies, np.cumsum([len(part) for part in parts[:-1]]))
