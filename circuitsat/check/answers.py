"""Checks a model or trace against the problem as it was read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer
from circuitsat.model.instance import Problem
from circuitsat.model.replay import watch
from circuitsat.support.errors import WrongAnswerError


def checked(problem: Problem, answer: Answer) -> Answer:
    """The answer, with the property, length and cost that its evidence really has.

    A trace must reach one of ``answer.properties``, or any property if that is empty, and is cut
    after the first frame in which it does. Raises ``WrongAnswerError`` if the evidence fails.
    """
    if isinstance(problem, Design):
        if answer.trace is None:
            raise WrongAnswerError("the answer has no trace")
        if missing := [p for p in answer.properties if not 0 <= p < len(problem.properties)]:
            raise WrongAnswerError(f"the design has no property {missing[0]}")
        candidates = answer.properties or range(len(problem.properties))
        reached, depth = replay(problem, answer.trace, candidates)
        trace = Trace(answer.trace.initial, answer.trace.inputs[: depth + 1])
        return replace(answer, evidence=trace, properties=(reached,))
    values = answer.assignment
    if values is None or values.shape != (problem.num_variables + 1,) or values.max() > 1:
        raise WrongAnswerError(f"the answer does not assign all {problem.num_variables} variables")
    cost = problem.cost(values)
    if cost is None:
        broken = problem.violated(values) & problem.hard
        raise WrongAnswerError(f"the model violates constraint {np.flatnonzero(broken)[0] + 1}")
    return replace(answer, cost=None if problem.weights is None else cost)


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
