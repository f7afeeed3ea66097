"""Forward retiming (Leiserson and Saxe). A new latch holds the value of a gate of old ones."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import TRUE, follow, ints, starts_of
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView, Reduction


def retimed(design: Design) -> DesignView | None:
    """The latches with a constant reset move past all gates that only they feed, if there are any.

    Those that other logic still reads stay as well.
    """
    circuit, moves = design.circuit, design.resets <= TRUE
    stays, widths = (
        circuit.dependants(np.append(design.inputs, design.latches[~moves])),
        np.diff(circuit.starts),
    )
    read = (
        circuit.fanins[np.repeat(stays, widths)],
        design.next,
        design.properties,
        circuit.constraints,
    )
    is_cut = np.zeros_like(stays)
    is_cut[np.concatenate(read) >> 1] = True
    is_cut &= ~stays & (circuit.kinds > Kind.INPUT)
    if not len(gates := ints(np.flatnonzero(is_cut))):
        return None
    first = np.zeros(circuit.num_nodes, np.uint8)
    first[design.latches[moves]] = design.resets[moves]
    cut = replace(
        circuit,
        kinds=np.where(is_cut, np.uint8(Kind.INPUT), circuit.kinds),
        starts=starts_of(widths * ~is_cut),
        fanins=circuit.fanins[np.repeat(~is_cut, widths)],
    )
    more, leaves = Extension(cut), np.append(design.latches, design.inputs)
    later = more.copy(circuit, leaves, np.append(design.next, 0 * design.inputs))
    moved = replace(
        design,
        circuit=more.finish(circuit.constraints),
        latches=ints(np.append(design.latches, gates)),
        next=ints(np.append(design.next, follow(later, 2 * gates))),
        resets=ints(np.append(design.resets, circuit.evaluate(first)[gates])),
    )
    origins = np.append(np.arange(len(moves)), np.full(len(gates), moves.argmax()))
    step = Reduction(design, ints(np.arange(len(design.inputs))), ints(origins), gates=gates)
    return DesignView(moved, (step,)).then(restrict(moved, None))
