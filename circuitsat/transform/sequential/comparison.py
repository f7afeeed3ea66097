"""What a miter remembers of its sides, to check a difference on them and to explain it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.replay import watch
from circuitsat.model.words.simulation import simulate
from circuitsat.support.errors import InternalError
from circuitsat.transform.sequential.cone import sequential_cone
from circuitsat.transform.sequential.sides import Side
from circuitsat.transform.sequential.trials import after_one_step


class Pairs(NamedTuple):
    names: list[str]
    literals: IntArray
    """The value of each left register, and then whether each differs from its partner."""


@dataclass(frozen=True, eq=False)
class Sides:
    design: Design
    sides: tuple[Side, Side]
    forward: tuple[IntArray, IntArray]
    """The miter's literal for each node of a side."""
    is_known: IntArray
    """For each output of the left side, a literal that says it is not ``x``."""
    pairs: Pairs
    guess: IntArray
    """For each latch, the literal that it probably equals."""

    def moved(self, design: Design, images: IntArray) -> Sides:
        left, right, is_known, literals, guess = (
            follow(images, x)
            for x in (*self.forward, self.is_known, self.pairs.literals, self.guess)
        )
        return Sides(
            design, self.sides, (left, right), is_known, Pairs(self.pairs.names, literals), guess
        )

    def suspects(self) -> list[str]:
        """The pairs that come apart in one step, from random states in which all are equal."""
        differs = after_one_step(
            self.design, self.guess, self.pairs.literals[len(self.pairs.names) :]
        )
        return [self.pairs.names[at] for at in np.flatnonzero(differs).tolist()]

    @property
    def files(self) -> tuple[str, ...]:
        return self.sides[0].files + self.sides[1].files

    def require_true(self, trace: Trace) -> None:
        """Each side that is Verilog, simulated alone on words, has the outputs of the trace."""
        for side, forward in zip(self.sides, self.forward, strict=True):
            if (view := side.words) is None:
                continue
            own, outputs = side.design, view.words.outputs
            latches, inputs, seen = (
                watch(self.design, trace, follow(forward, literals))
                for literals in (2 * own.latches, 2 * own.inputs, own.outputs)
            )
            counts = (
                watch(self.design, trace, self.is_known) if side is self.sides[0] else 0 * seen + 1
            )
            run, widths = view.lift(Trace(latches[0], inputs)), view.words.cells
            for frame, values in enumerate(simulate(view.words, run, [o.node for o in outputs])):
                bits = [
                    values[o.node] >> at & 1 for o in outputs for at in range(widths[o.node].width)
                ]
                if (counts[frame] & (seen[frame] != bits)).any():
                    raise InternalError(f"on words, {side.name} has other outputs in frame {frame}")

    def first_register(self, trace: Trace, number: int) -> tuple[str, int] | None:
        """Of the pairs that this output depends on: the first to differ, and the frame."""
        design = self.design
        cone = sequential_cone(design, design.properties[[number]], design.circuit.own_literals)
        values, differs = self.pairs.literals.reshape(2, -1)
        found = np.argwhere(watch(design, trace, ints(np.where(cone[values >> 1], differs, 0))))
        return (self.pairs.names[found[0, 1]], int(found[0, 0])) if len(found) else None
