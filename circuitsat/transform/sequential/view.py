"""What a transform of a design returns: a smaller design, and how it came about."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import FALSE, NO_LITERAL, IntArray, follow, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import AnyAnswer, Invariant
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.invariants import embedded, equalities, invariant_of, joined
from circuitsat.transform.sequential.unroll import with_resets


class Equalities(NamedTuple):
    """In every run, each node equals its alias. Together they are inductive at this depth."""

    aliases: IntArray
    depth: int = 1


@dataclass(frozen=True, eq=False)
class Reduction:
    """One step. ``inputs`` and ``latches`` are the positions in ``source`` of those that stay."""

    source: Design
    inputs: IntArray
    latches: IntArray
    aliases: IntArray | None = None
    """For each node of ``source``, the literal that took its place."""
    equalities: Equalities | None = None
    """What the aliases rest on, unless they hold in every state."""
    gates: IntArray | None = None
    """After retiming, a further latch holds each of these nodes. Its position is that of any latch
    with a constant reset, where a trace has no choice."""

    def lift(self, invariant: Invariant) -> Invariant:
        if self.gates is not None:
            more, source = Extension(self.source.circuit), self.source
            holds = embedded(invariant, source, more, 2 * np.append(source.latches, self.gates))
            lifted = invariant_of(source, more.finish(()), holds, invariant.depth)
            return replace(lifted, uses_proved=invariant.uses_proved)
        inputs, latches = np.zeros_like(self.source.inputs), np.zeros_like(self.source.latches)
        inputs[self.inputs], latches[self.latches] = invariant.inputs, invariant.latches
        lifted = replace(invariant, inputs=inputs, latches=latches)
        if self.equalities is None:
            return lifted
        return joined(self.source, [equalities(self.source, *self.equalities), lifted])

    def latch_images(self) -> IntArray:
        """As in ``DesignView``."""
        nodes = self.source.latches
        if self.gates is not None:
            return ints(2 * np.arange(len(nodes) + 1))
        by_node = np.full(self.source.circuit.num_nodes, NO_LITERAL, np.int32)
        by_node[0], by_node[nodes[self.latches]] = FALSE, 2 + 2 * np.arange(len(self.latches))
        return follow(
            by_node, np.append(FALSE, 2 * nodes if self.aliases is None else self.aliases[nodes])
        )


@dataclass(frozen=True, eq=False)
class DesignView:
    """A design with a normal circuit, and the steps from the original to it."""

    design: Design
    steps: tuple[Reduction, ...]

    @property
    def inputs(self) -> IntArray:
        """The original position of each of the design's inputs."""
        return reduce(np.take, (step.inputs for step in self.steps))

    @property
    def latches(self) -> IntArray:
        return reduce(np.take, (step.latches for step in self.steps))

    def latch_images(self) -> IntArray:
        """With latch ``n`` as variable ``n + 1``: the new literal of each original one, if any."""
        images = (step.latch_images() for step in self.steps)
        return reduce(lambda earlier, later: follow(later, earlier), images)

    def then(self, view: DesignView) -> DesignView:
        return DesignView(view.design, self.steps + view.steps)

    def lift(self, trace: Trace) -> Trace:
        if not self.steps:
            return trace
        original = self.steps[0].source
        initial = np.zeros(len(original.latches), np.uint8)
        inputs = np.zeros((len(trace.inputs), len(original.inputs)), np.uint8)
        initial[self.latches] = trace.initial
        inputs[:, self.inputs] = trace.inputs
        return replace(with_resets(original, Trace(initial, inputs)), loop=trace.loop)

    def lift_invariant(self, invariant: Invariant) -> Invariant:
        return reduce(lambda known, step: step.lift(known), self.steps[::-1], invariant)

    def lift_answer(self, answer: AnyAnswer) -> AnyAnswer:
        if answer.invariant is not None:
            return replace(answer, evidence=self.lift_invariant(answer.invariant))
        return replace(answer, evidence=answer.trace and self.lift(answer.trace))
