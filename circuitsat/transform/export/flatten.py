"""Any instance as one combinational problem, with the values that an answer consists of."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, replace

import numpy as np

from circuitsat.model.arrays import FALSE, Assignment, ByteArray, IntArray, ints, literal_values
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance, Problem
from circuitsat.support.errors import UsageError
from circuitsat.support.options import require_number
from circuitsat.transform.export.effort import DESIGN_SHARE
from circuitsat.transform.sequential.selection import select_properties
from circuitsat.transform.sequential.unroll import require_depth, unroll, with_resets
from circuitsat.transform.source import Combinational


@dataclass(frozen=True, eq=False)
class Flattened:
    """``literals`` are the variables of a formula from 1 on. For a design they are its latches in
    frame 0 and then its inputs frame by frame, ``FALSE`` where the question does not need one.
    """

    instance: Instance
    problem: Combinational
    literals: IntArray
    frames: int = 0
    properties: tuple[int, ...] = ()

    def answer(self, status: Status, values: Assignment) -> Answer:
        """What a model of ``problem`` claims about the instance."""
        bits = literal_values(values, self.literals)
        return answer_of(self.instance.problem, status, bits, self.frames, self.properties)

    def model(self, answer: Answer) -> Assignment:
        """The model of ``problem`` that a solution of the instance stands for."""
        if answer.trace is None:
            assert answer.assignment is not None
            return answer.assignment
        assert isinstance(self.problem, Circuit)
        bits = np.concatenate((answer.trace.initial, answer.trace.inputs.ravel()))
        literals = self.literals[: len(bits)]
        values = np.zeros(self.problem.num_nodes, np.uint8)
        values[literals >> 1] = bits ^ (literals & 1)
        values[0] = 0
        return self.problem.evaluate(values)

    def name(self, index: int) -> str:
        """What to call ``literals[index]`` in a file."""
        design = self.instance.problem
        if not isinstance(design, Design):
            return f"x{index + 1}"
        if index < len(design.latches):
            return design.symbols.latches.get(index, f"l{index}") + "@0"
        frame, position = divmod(index - len(design.latches), len(design.inputs))
        name = design.symbols.inputs.get(position, f"i{position}")
        return f"{name}@{frame}" if design.is_sequential else name


def answer_of(
    problem: Problem, status: Status, bits: ByteArray, frames: int, properties: tuple[int, ...]
) -> Answer:
    """What these values of ``Flattened.literals`` claim. It is not checked."""
    if not isinstance(problem, Design):
        return Answer(Status.SAT if problem.weights is None else status, np.insert(bits, 0, 0))
    initial, inputs = np.split(bits, [len(problem.latches)])
    trace = Trace(initial, inputs.reshape(frames, len(problem.inputs)))
    return Answer(Status.SAT, with_resets(problem, trace), properties)


def check_bound(bound: object) -> None:
    require_number("bound", bound, numbers.Integral, 0)


def flatten(
    instance: Instance, bound: int | None, property: int | str | None, effort: float = 0
) -> Flattened:
    """A design is unrolled up to frame ``bound``, which only one with latches needs.

    With some ``effort`` that one is reduced first, which costs far less than reducing each frame.
    """
    check_bound(bound)
    properties, problem = select_properties(instance, property), instance.problem
    if not isinstance(problem, Design):
        return Flattened(instance, problem, ints(2 * np.arange(1, problem.num_variables + 1)))
    if problem.is_sequential and bound is None:
        raise UsageError(f"{instance.name} has latches; say how far to unroll it with --bound K")
    last = int(bound or 0) if problem.is_sequential else 0
    require_depth(problem, last)
    design = replace(problem, properties=problem.properties[list(properties)])
    latches, inputs = (ints(np.arange(len(x))) for x in (design.latches, design.inputs))
    if effort and last:
        from circuitsat.transform.export.reducing import reduced

        view = reduced(design, DESIGN_SHARE * effort).view
        design, latches, inputs = view.design, view.latches, view.inputs
    unrolling = unroll(design, last)
    copies = unrolling.map().forward.reshape(last + 1, -1)
    initial = np.zeros(len(problem.latches), np.int32)
    is_free = design.resets == 2 * design.latches
    initial[latches] = np.where(is_free, copies[0, design.latches], FALSE)
    given = np.zeros((last + 1, len(problem.inputs)), np.int32)
    given[:, inputs] = copies[:, design.inputs]
    literals = np.maximum(np.concatenate((initial, given.ravel())), FALSE)
    return Flattened(instance, unrolling.circuit, ints(literals), last + 1, properties)
