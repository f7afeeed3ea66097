"""Checks a model or trace against the problem as it was read."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.design import Design, Trace
from circuitsat.model.errors import WrongAnswerError
from circuitsat.model.instance import Problem
from circuitsat.model.replay import replay
from circuitsat.model.result import Answer
from circuitsat.model.weights import hard_rows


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
        return replace(answer, trace=trace, properties=(reached,))
    values = answer.assignment
    if values is None or values.shape != (problem.num_variables + 1,) or values.max() > 1:
        raise WrongAnswerError(f"the answer does not assign all {problem.num_variables} variables")
    cost = problem.cost(values)
    if cost is None:
        broken = problem.violated(values) & hard_rows(problem.weights, problem.num_constraints)
        raise WrongAnswerError(f"the model violates constraint {np.flatnonzero(broken)[0] + 1}")
    return replace(answer, cost=None if problem.weights is None else cost)
