"""What a transform returns: a new representation, and the maps that lead to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from circuitsat.model.arrays import NO_LITERAL, UNASSIGNED, Assignment, IntArray, follow, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.evidence import AnyAnswer

R_co = TypeVar("R_co", covariant=True)
S = TypeVar("S")


@dataclass(frozen=True, eq=False)
class VariableMap:
    """Relates the variables of a transform's source to those of its target.

    ``forward[v]`` is the target literal that stands for source variable ``v``, or ``NO_LITERAL``.
    A variable without a counterpart follows its fan-ins if its side has a circuit, and is false
    otherwise. A model of the target must lift to a model of the source.
    """

    forward: IntArray
    target_variables: int
    source_circuit: Circuit | None = None
    target_circuit: Circuit | None = None

    @classmethod
    def identity(cls, source_variables: int, target_variables: int) -> VariableMap:
        """Each variable that both sides have is itself."""
        forward = ints(2 * np.arange(source_variables + 1))
        forward[target_variables + 1 :] = NO_LITERAL
        return cls(forward, target_variables)

    def lift(self, values: Assignment) -> Assignment:
        lifted = values[self.forward >> 1] ^ (self.forward & 1).astype(np.uint8)
        lifted[self.forward < 0] = UNASSIGNED
        return _complete(lifted, self.source_circuit)

    def push(self, values: Assignment) -> Assignment:
        sources, literals = self._linked()
        pushed = np.full(self.target_variables + 1, UNASSIGNED, np.uint8)
        pushed[literals >> 1] = values[sources] ^ (literals & 1)
        return _complete(pushed, self.target_circuit)

    def lift_advice(self, advice: PseudoBackbone) -> PseudoBackbone:
        sources, literals = self._linked()
        carried = _carry(advice, literals >> 1, sources, literals & 1, len(self.forward))
        return PseudoBackbone(*carried, tuple(map(self.lift, advice.best)))

    def push_advice(self, advice: PseudoBackbone) -> PseudoBackbone:
        sources, literals = self._linked()
        carried = _carry(advice, sources, literals >> 1, literals & 1, self.target_variables + 1)
        return PseudoBackbone(*carried, tuple(map(self.push, advice.best)))

    def _linked(self) -> tuple[IntArray, IntArray]:
        """The source variables that stand for a target variable, and their target literals."""
        sources = ints(np.flatnonzero(self.forward > 1))
        return sources, self.forward[sources]


def _complete(partial: Assignment, circuit: Circuit | None) -> Assignment:
    partial[0] = 0
    return partial & np.uint8(1) if circuit is None else circuit.complete(partial)


def _carry(
    advice: PseudoBackbone, origins: IntArray, destinations: IntArray, negated: IntArray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    frequency, confidence = np.full(size, 0.5, np.float32), np.zeros(size, np.float32)
    frequency[destinations] = np.abs(negated - advice.frequency[origins])
    confidence[destinations] = advice.confidence[origins]
    return frequency, confidence


@dataclass(frozen=True, eq=False)
class View(Generic[R_co]):
    """A representation, and the maps from the original problem to it, in that order."""

    representation: R_co
    maps: tuple[VariableMap, ...] = ()

    def then(self, step: View[S]) -> View[S]:
        """Compose with the result of transforming this view's representation."""
        return View(step.representation, self.maps + step.maps)

    def lift(self, values: Assignment) -> Assignment:
        for step in reversed(self.maps):
            values = step.lift(values)
        return values

    def lift_answer(self, answer: AnyAnswer) -> AnyAnswer:
        """A proof is about the clauses that the solver saw, so it passes no transform."""
        if answer.assignment is not None:
            return replace(answer, evidence=self.lift(answer.assignment))
        return replace(answer, evidence=None) if self.maps else answer

    def images(self, literals: IntArray) -> IntArray:
        """What each literal of the original has become, or ``NO_LITERAL``."""
        for step in self.maps:
            literals = follow(step.forward, literals)
        return literals

    def push(self, values: Assignment) -> Assignment:
        for step in self.maps:
            values = step.push(values)
        return values

    def lift_advice(self, advice: PseudoBackbone) -> PseudoBackbone:
        for step in reversed(self.maps):
            advice = step.lift_advice(advice)
        return advice

    def push_advice(self, advice: PseudoBackbone) -> PseudoBackbone:
        for step in self.maps:
            advice = step.push_advice(advice)
        return advice
