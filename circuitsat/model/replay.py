"""Replays a trace on a design."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from circuitsat.model.arrays import ByteArray, IntArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.errors import WrongAnswerError
from circuitsat.model.evaluation import Evaluator


def watch(design: Design, trace: Trace, literals: IntArray) -> ByteArray:
    """The values of ``literals``, one row for each frame of the trace."""
    if trace.initial.shape != design.latches.shape or trace.inputs.shape[1:] != design.inputs.shape:
        raise WrongAnswerError(
            f"the trace does not fit {len(design.latches)} latches and {len(design.inputs)} inputs"
        )
    if max(trace.initial.max(initial=0), trace.inputs.max(initial=0)) > 1:
        raise WrongAnswerError("the trace has a value that is neither 0 nor 1")
    values = np.zeros(design.circuit.num_nodes, np.uint8)
    return Evaluator(design.circuit, values).run(design, trace, ints(literals))


def replay(design: Design, trace: Trace, properties: Sequence[int]) -> tuple[int, int]:
    """The first ``(property, frame)`` that the trace reaches among these property numbers.

    Raises ``WrongAnswerError`` unless it starts in a reset state and keeps every constraint up to
    and including that frame.
    """
    if len(trace.inputs) == 0:
        raise WrongAnswerError("the trace has no frame")
    resets = watch(design, Trace(trace.initial, trace.inputs[:1]), design.resets)[0]
    if (wrong := np.flatnonzero(resets != trace.initial)).size:
        raise WrongAnswerError(f"latch {wrong[0]} does not start at its reset value")
    constraints = design.circuit.constraints
    seen = watch(design, trace, np.concatenate((constraints, design.properties[list(properties)])))
    kept, reached = seen[:, : len(constraints)], seen[:, len(constraints) :]
    bad_frames = np.flatnonzero(reached.any(axis=1))
    last = int(bad_frames[0]) if bad_frames.size else trace.depth
    if (broken := np.argwhere(kept[: last + 1] == 0)).size:
        raise WrongAnswerError(f"constraint {broken[0, 1]} fails in frame {broken[0, 0]}")
    if not bad_frames.size:
        raise WrongAnswerError(f"the trace reaches no bad state in frames 0 to {last}")
    return properties[int(reached[last].argmax())], last
