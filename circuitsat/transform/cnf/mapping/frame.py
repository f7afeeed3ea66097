"""Maps one frame of a design, or a whole combinational circuit."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import IntArray, WordArray, follow, ints
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.transform.circuit.expand import UNLIMITED, Expander, expand_design, has_wide_gates
from circuitsat.transform.cnf.mapping.covers import Covers
from circuitsat.transform.cnf.mapping.cuts import CutMapper
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.view import VariableMap, View

_CUTS_KEPT = 5
_LARGE_CIRCUIT = 1_000_000


class MappedFrame(NamedTuple):
    """Node ``v`` of ``design`` is the function ``tables[v]`` of its leaves in ``fanins``."""

    design: Design
    starts: IntArray
    fanins: IntArray
    tables: WordArray
    covers: Covers
    renamed: IntArray
    """The literal in ``design`` of each node of the design that was given."""


@lru_cache(maxsize=2)
def map_frame(design: Design, width: int = 6) -> MappedFrame:
    """The design's circuit must be normal. Cuts have at most ``width`` leaves, 3 or more."""
    circuit = design.circuit
    renamed = circuit.own_literals
    if has_wide_gates(circuit, 3):
        design, renamed = expand_design(design, Expander(UNLIMITED, 3, keep_ite=True))
        circuit = design.circuit
    roots = np.concatenate((design.properties, circuit.constraints, design.next, design.resets))
    covers = Covers()
    kept = _CUTS_KEPT if circuit.num_nodes < _LARGE_CIRCUIT else 1
    starts, fanins, tables = CutMapper(circuit, covers, width, kept).map(roots)
    return MappedFrame(design, starts, fanins, tables, covers, renamed)


def mapped_cnf(circuit: Circuit, width: int = 6) -> View[Cnf]:
    """A normal circuit's constraints, as clauses over the outputs of cuts."""
    frame = map_frame(Design(circuit, circuit.inputs, ints()), width)
    frames = ClauseFrames(frame)
    for literal in frames.literals(0, frame.design.circuit.constraints):
        frames.require([literal])
    cnf = frames.take()
    forward = follow(frames.forward(1), frame.renamed)
    return View(cnf, (VariableMap(forward, cnf.num_variables, circuit),))
