"""What a transform of a design returns: a smaller design, and how it came about."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from circuitsat.model.arrays import IntArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import AnyAnswer
from circuitsat.transform.sequential.unroll import with_resets


@dataclass(frozen=True, eq=False)
class Reduction:
    """One step. ``inputs`` and ``latches`` are the positions in ``source`` of those that stay."""

    source: Design
    inputs: IntArray
    latches: IntArray
    aliases: IntArray | None = None
    """For each node of ``source``, the literal that took its place."""


@dataclass(frozen=True, eq=False)
class DesignView:
    """A design with one property and a normal circuit, and the steps from the original to it."""

    design: Design
    steps: tuple[Reduction, ...]

    @property
    def inputs(self) -> IntArray:
        """The original position of each of the design's inputs."""
        return reduce(np.take, (step.inputs for step in self.steps))

    @property
    def latches(self) -> IntArray:
        return reduce(np.take, (step.latches for step in self.steps))

    def then(self, view: DesignView) -> DesignView:
        return DesignView(view.design, self.steps + view.steps)

    def lift(self, trace: Trace) -> Trace:
        original = self.steps[0].source
        initial = np.zeros(len(original.latches), np.uint8)
        inputs = np.zeros((len(trace.inputs), len(original.inputs)), np.uint8)
        initial[self.latches] = trace.initial
        inputs[:, self.inputs] = trace.inputs
        return with_resets(original, Trace(initial, inputs))

    def lift_answer(self, answer: AnyAnswer) -> AnyAnswer:
        return replace(answer, evidence=answer.trace and self.lift(answer.trace))
