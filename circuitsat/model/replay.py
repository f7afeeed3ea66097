"""The values of a design's signals along a trace."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import ByteArray, IntArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.support.errors import WrongAnswerError


def watch(design: Design, trace: Trace, literals: IntArray) -> ByteArray:
    """The values of ``literals``, one row for each frame of the trace."""
    if trace.initial.shape != design.latches.shape or trace.inputs.shape[1:] != design.inputs.shape:
        raise WrongAnswerError(
            f"the trace does not fit {len(design.latches)} latches and {len(design.inputs)} inputs"
        )
    if max(trace.initial.max(initial=0), trace.inputs.max(initial=0)) > 1:
        raise WrongAnswerError("the trace has a value that is neither 0 nor 1")
    evaluator = design.circuit.evaluator(np.zeros(design.circuit.num_nodes, np.uint8))
    state = np.array(trace.initial, np.uint8)
    return evaluator.run(
        design.inputs, design.latches, design.next, state, trace.inputs, ints(literals)
    )
