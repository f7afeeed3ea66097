"""Bounded questions about a design, as combinational circuits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import TRUE, UNASSIGNED, Assignment, IntArray, ints, literal_values
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design, Trace
from circuitsat.support.errors import InputError
from circuitsat.transform.sequential.frames import GateFrames, TimeFrames
from circuitsat.transform.view import VariableMap

_MOST_COPIES = 1 << 29


@dataclass(frozen=True, eq=False)
class Unrolling:
    """``circuit`` is satisfiable exactly if a property can hold in a frame ``first`` to ``last``.

    Advice on a design has one variable for each node in each frame, ``frame * num_nodes + node``,
    and any number of frames.
    """

    circuit: Circuit
    first: int
    last: int
    frames: GateFrames

    def trace(self, values: Assignment) -> Trace:
        """The trace in a model. It may go on past its bad frame."""
        trace = self.frames.trace(values, self.last)
        return with_resets(self.frames.design, trace)

    def map(self) -> VariableMap:
        """From the design's variables in frames 0 to ``last``."""
        forward = self.frames.forward(self.last + 1)
        return VariableMap(forward, self.circuit.num_variables, None, self.circuit)


def unroll(design: Design, last: int, first: int = 0) -> Unrolling:
    frames = GateFrames(design)
    goal = window_goal(frames, last, first, design.properties)
    return Unrolling(frames.builder.finish(goal), first, last, frames)


def window_goal(frames: TimeFrames, last: int, first: int, properties: IntArray) -> list[int]:
    """The copies that must all hold for a bug in a frame from ``first`` to ``last``.

    Constraints hold up to and including the bad frame, and are free after it.
    """
    design = frames.design
    require_depth(design, last)
    required, allowed, misses = [], TRUE, []
    for frame in range(last + 1):
        constraints = frames.literals(frame, design.circuit.constraints)
        if frame <= first:
            required += constraints
        else:
            allowed = frames.conjunction([allowed, *constraints])
        for bad in frames.literals(frame, properties) if frame >= first else ():
            misses.append(frames.conjunction([allowed, bad]) ^ 1)
    return [*required, frames.conjunction(misses) ^ 1]


def require_depth(design: Design, last: int) -> None:
    if last > deepest_frame(design):
        raise InputError(f"this design can be unrolled to frame {deepest_frame(design)} at most")


def deepest_frame(design: Design, bound: int | None = None) -> int:
    """The last frame that can be copied, or the bound if that comes first."""
    deepest = max(_MOST_COPIES // design.circuit.num_nodes - 1, 0)
    return deepest if bound is None else min(deepest, bound)


def frame_effort(design: Design) -> float:
    """About the nominal seconds that copying one frame takes."""
    return 3e-5 + 2e-8 * design.circuit.num_nodes


def with_resets(design: Design, trace: Trace) -> Trace:
    """The trace with each initialised latch at its reset value, given the free ones."""
    free = design.resets == 2 * design.latches
    if (free | (design.resets <= TRUE)).all():
        return Trace(np.where(free, trace.initial, design.resets).astype(np.uint8), trace.inputs)
    frames = GateFrames(design)
    latches = ints(frames.literals(0, 2 * design.latches))
    inputs = ints(frames.literals(0, 2 * design.inputs))
    circuit = frames.builder.finish()
    values = np.zeros(circuit.num_nodes, np.uint8)
    values[latches[free] >> 1] = trace.initial[free]
    values[inputs >> 1] = trace.inputs[0]
    return Trace(literal_values(circuit.evaluate(values), latches), trace.inputs)


def resized(advice: PseudoBackbone, size: int) -> PseudoBackbone:
    """Advice on a design, cut or padded to ``size`` variables."""
    missing = (0, max(size - len(advice.frequency), 0))
    return PseudoBackbone(
        np.pad(advice.frequency[:size], missing, constant_values=0.5),
        np.pad(advice.confidence[:size], missing),
        tuple(np.pad(values[:size], missing, constant_values=UNASSIGNED) for values in advice.best),
    )
