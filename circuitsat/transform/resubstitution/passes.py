"""The order of the passes."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.model.design import Design
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.rewriter import carried_over, tidied
from circuitsat.transform.resubstitution.synthesis import Resubstitution

_SECONDS_A_TICK, _SECONDS_A_NODE = 2.5e-9, 4e-7
_NODES_A_STEP = 2000


def resubstituted(design: Design, leaves: int, gain: int) -> Generator[float, None, Design]:
    """One pass, with cuts of at most 8 ``leaves``. A ``gain`` of 0 opens ways for the next.

    The inputs and latches keep their places. Resets keep their logic, or they might become cyclic.
    """
    design = tidied(to_aig(design))
    circuit = design.circuit
    roots = np.concatenate((design.properties, design.next, design.resets, circuit.constraints))
    search = Resubstitution(circuit, roots, circuit.cone(design.resets))
    for first in range(0, circuit.num_nodes, _NODES_A_STEP):
        end = min(first + _NODES_A_STEP, circuit.num_nodes)
        ticks = search.run(first, end, leaves, gain)
        yield _SECONDS_A_TICK * ticks + _SECONDS_A_NODE * (end - first)
    return carried_over(replace(design, outputs=design.outputs[:0]), *search.finish())
