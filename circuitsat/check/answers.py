"""Checks a model or trace against the problem as it was read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import ByteArray, IntArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Problem
from circuitsat.model.replay import unpacked, watch, watch_packed
from circuitsat.support.errors import WrongAnswerError
from circuitsat.transform.sequential.cone import sequential_cone


def checked(problem: Problem, answer: Answer, whole_loop: bool = True) -> Answer:
    """The answer, with the property, length and cost that its evidence really has.

    A trace must reach one of ``answer.properties``, or any property if that is empty, and is cut
    after the first frame in which it does. That of a justice property must be a lasso: of all
    latches, or without ``whole_loop`` of those that matter. Raises ``WrongAnswerError`` if the
    evidence fails.
    """
    if isinstance(problem, Design):
        if answer.trace is None:
            raise WrongAnswerError("the answer has no trace")
        if missing := [p for p in answer.properties if not 0 <= p < problem.num_properties]:
            raise WrongAnswerError(f"the design has no property {missing[0]}")
        candidates = answer.properties or range(len(problem.properties) or problem.num_properties)
        if candidates and problem.is_justice(candidates[0]):
            reached, loop = _lasso(problem, answer.trace, candidates, whole_loop)
            trace = replace(answer.trace, loop=loop)
        else:
            reached, depth = replay(problem, answer.trace, candidates)
            trace = Trace(answer.trace.initial, answer.trace.inputs[: depth + 1])
        return replace(answer, evidence=trace, properties=(reached,), confirmed=True)
    values = answer.assignment
    if values is None or values.shape != (problem.num_variables + 1,) or values.max() > 1:
        raise WrongAnswerError(f"the answer does not assign all {problem.num_variables} variables")
    cost = problem.cost(values)
    if cost is None:
        broken = problem.violated(values) & problem.hard
        raise WrongAnswerError(f"the model violates constraint {np.flatnonzero(broken)[0] + 1}")
    cost, is_least = None if problem.weights is None else cost, cost == problem.offset
    return replace(answer, cost=cost, confirmed=answer.status != Status.OPTIMUM or is_least)


def replay(design: Design, trace: Trace, properties: Sequence[int]) -> tuple[int, int]:
    """The first ``(property, frame)`` that the trace reaches among these property numbers.

    Raises ``WrongAnswerError`` unless it starts in a reset state and keeps every constraint up to
    and including that frame.
    """
    kept, reached = _from_reset(design, trace, design.properties[list(properties)])
    bad_frames = np.flatnonzero(reached.any(axis=1))
    last = int(bad_frames[0]) if bad_frames.size else trace.depth
    _require_kept(kept[: last + 1])
    if not bad_frames.size:
        raise WrongAnswerError(f"the trace reaches no bad state in frames 0 to {last}")
    return properties[int(reached[last].argmax())], last


def first_failures(design: Design, trace: Trace) -> dict[int, int]:
    """The first frame of each bad state that a trace reaches while it keeps the constraints."""
    kept = _from_reset(design, trace, design.properties[:0])[0].all(axis=1)
    length = int(np.logical_and.accumulate(kept).sum())
    seen = watch_packed(design, Trace(trace.initial, trace.inputs[:length]), design.properties)
    if not length or not len(numbers := np.flatnonzero(seen.any(axis=0))):
        return {}
    rows = (seen[:, numbers] != 0).argmax(axis=0)
    frames = 64 * rows + unpacked(seen[rows, numbers][np.newaxis]).argmax(axis=0)
    return {n: at for n, at in zip(numbers.tolist(), frames.tolist(), strict=True) if at < length}


def _lasso(
    design: Design, trace: Trace, properties: Sequence[int], is_whole: bool
) -> tuple[int, int]:
    """The first of these justice properties that the trace refutes, and its shortest loop."""
    kept, seen = _from_reset(design, trace, design.next)
    _require_kept(kept)
    states = np.vstack((trace.initial, seen[:-1]))
    roots = np.concatenate([design.circuit.constraints, *map(design.recurring, properties)])
    counts = is_whole | sequential_cone(design, roots, design.circuit.own_literals)[design.latches]
    starts = np.flatnonzero((states == seen[-1])[:, counts].all(axis=1))
    if not starts.size:
        raise WrongAnswerError("the state after the last frame is none of the earlier ones")
    for number in properties:
        true = watch(design, trace, design.recurring(number))
        latest = trace.depth - true[::-1].argmax(axis=0).max(initial=0)
        if true.any(axis=0).all() and latest >= starts[0]:
            return number, int(starts[starts <= latest][-1])
    raise WrongAnswerError(f"a justice or fairness literal is never true from frame {starts[0]} on")


def _from_reset(design: Design, trace: Trace, literals: IntArray) -> tuple[ByteArray, ByteArray]:
    """The values of the constraints and of the literals, in each frame."""
    if len(trace.inputs) == 0:
        raise WrongAnswerError("the trace has no frame")
    resets = watch(design, Trace(trace.initial, trace.inputs[:1]), design.resets)[0]
    if (wrong := np.flatnonzero(resets != trace.initial)).size:
        raise WrongAnswerError(f"latch {wrong[0]} does not start at its reset value")
    constraints = design.circuit.constraints
    seen = watch(design, trace, np.concatenate((constraints, literals)))
    return seen[:, : len(constraints)], seen[:, len(constraints) :]


def _require_kept(kept: ByteArray) -> None:
    if (broken := np.argwhere(kept == 0)).size:
        raise WrongAnswerError(f"constraint {broken[0, 1]} fails in frame {broken[0, 0]}")
