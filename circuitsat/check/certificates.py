"""Judges a certificate: a design that simulates the model, with an inductive property."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.support.steps import finished
from circuitsat.support.text import listed
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.validity import follows


class _Frame(NamedTuple):
    """A copy of a design: the literal of each node."""

    design: Design
    forward: IntArray

    def __call__(self, literals: IntArray) -> IntArray:
        return follow(self.forward, literals)

    @property
    def constraints(self) -> IntArray:
        return self(self.design.circuit.constraints)

    @property
    def safe(self) -> IntArray:
        return self(self.design.properties) ^ 1


class Conditions:
    """``ours`` are literals of the certificate's leaves, and ``theirs`` the model's nodes that
    they stand for. No variable comes twice in either.
    """

    def __init__(self, model: Design, witness: Design, ours: IntArray, theirs: IntArray) -> None:
        self._model, self._witness, self._ours, self._theirs = model, witness, ours, theirs
        self._shared_by_model = np.isin(model.latches, theirs)
        self._shared_by_witness = np.isin(witness.latches, ours >> 1)
        self._more = Extension(GateBuilder().finish())

    def failures(self, properties: Sequence[int]) -> Iterator[str]:
        """One line for each condition that fails."""
        model, witness = self._both(self._copy(self._witness))
        every = np.ones(len(self._witness.latches), np.bool_)
        starts = self._is_reset(witness, self._shared_by_witness), witness.constraints
        if not self._valid(
            [self._is_reset(model, self._shared_by_model), model.constraints], starts
        ):
            yield "Reset fails: a first frame of the model is none of the certificate"
        if not self._keeps_step(model, witness):
            yield "Transition fails: a step of the model is none of the certificate"
        premises = model.constraints, witness.constraints, witness.safe
        if not self._valid(premises, [model.safe[list(properties)]]):
            failing = self._allowed(premises, model.safe, ints(properties))
            labels = listed([self._model.property_label(number) for number in failing])
            yield f"Safety fails: the certificate's property allows {labels}"
        if not self._valid([self._is_reset(witness, every), witness.constraints], [witness.safe]):
            yield "Base fails: the certificate's property can fail in its first frame"
        after = self._copy(self._witness, self._witness.latches, witness(self._witness.next))
        if not self._valid([witness.constraints, witness.safe, after.constraints], [after.safe]):
            yield "Step fails: the certificate's property is not inductive"

    def _allowed(
        self, premises: Sequence[IntArray], safe: IntArray, numbers: IntArray
    ) -> list[int]:
        if self._valid(premises, [safe[numbers]]):
            return []
        halves = np.array_split(numbers, 2) if len(numbers) > 1 else ()
        return [
            n for half in halves for n in self._allowed(premises, safe, half)
        ] or numbers.tolist()

    def _keeps_step(self, model: _Frame, witness: _Frame) -> bool:
        """The shared latches take the model's step. All else in the next frame is free."""
        design, shared = self._model, self._shared_by_model
        following = self._copy(design, design.latches[shared], model(design.next[shared]))
        stand_ins = following.forward[self._theirs] ^ (self._ours & 1)
        after = self._copy(self._witness, self._ours >> 1, stand_ins)
        latches, steps = (
            x[self._shared_by_witness] for x in (self._witness.latches, self._witness.next)
        )
        agrees = ints([self._more.all_equal(after.forward[latches], witness(steps))])
        premises = model.constraints, following.constraints, witness.constraints
        return self._valid(premises, [agrees, after.constraints])

    def _both(self, witness: _Frame) -> tuple[_Frame, _Frame]:
        return self._copy(self._model, self._theirs, witness(self._ours)), witness

    def _copy(
        self, design: Design, nodes: IntArray | None = None, literals: IntArray | None = None
    ) -> _Frame:
        given = (ints() if x is None else x for x in (nodes, literals))
        return _Frame(design, self._more.copy(design.circuit, *given))

    def _is_reset(self, frame: _Frame, chosen: np.ndarray) -> IntArray:
        latches, resets = frame.design.latches[chosen], frame.design.resets[chosen]
        return ints([self._more.all_equal(frame.forward[latches], frame(resets))])

    def _valid(self, premises: Sequence[IntArray], goals: Sequence[IntArray]) -> bool:
        circuit = self._more.finish(())
        return finished(
            follows(circuit, np.concatenate(premises), np.concatenate(goals), is_easy=False)
        )


def own_failures(model: Design, witness: Design, properties: Sequence[int]) -> Iterator[str]:
    """Of a certificate that begins with all the model's inputs and latches, as ours do."""
    ours = np.append(witness.inputs[: len(model.inputs)], witness.latches[: len(model.latches)])
    theirs = np.append(model.inputs, model.latches)
    return Conditions(model, witness, ints(2 * ours), ints(theirs)).failures(properties)
