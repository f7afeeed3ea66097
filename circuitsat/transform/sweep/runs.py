"""Splits the classes of a design's nodes by simulating 64 runs at a time."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import TRUE, UNASSIGNED, Array, BoolArray, ByteArray, IntArray, ints
from circuitsat.model.design import Design
from circuitsat.transform.sweep.classes import Classes

_ALL = ~np.uint64(0)
_SECONDS_A_TICK = 3e-9
_SECONDS_A_FRAME = 3e-5
_SECONDS_A_LEAF = 1e-8


class Runs:
    """A run that breaks a constraint stays where it is. If ``strict``, that frame still counts."""

    def __init__(self, design: Design, candidates: BoolArray, strict: bool, seed: int) -> None:
        self._design, self._strict = design, strict
        self._classes = Classes(design.circuit, candidates, seed)
        self._words = np.asarray(self._classes.words)
        self._draw = np.random.default_rng(seed).bit_generator.random_raw
        self._next, self._constraints = _Signals(design.next), _Signals(design.circuit.constraints)
        self._frames = 0
        self._has_phases = False
        self.leaders = np.asarray(self._classes.leaders)

    @property
    def effort(self) -> float:
        a_frame = _SECONDS_A_FRAME + _SECONDS_A_LEAF * (
            len(self._design.inputs) + len(self._design.latches)
        )
        return _SECONDS_A_TICK * self._classes.ticks + a_frame * self._frames

    def aliases(self) -> IntArray:
        phases = np.asarray(self._classes.phases)
        return ints(2 * self.leaders + (phases ^ phases[self.leaders]))

    def replay(self, state: ByteArray, inputs: ByteArray, is_reset: bool) -> None:
        """Split by the last of these frames. Each run fills in what is ``UNASSIGNED`` at random.

        The first call gives the nodes their signs, so it must be of a frame that a run can reach.
        """
        design = self._design
        self._words[design.latches] = self._filled(state)
        for frame, values in enumerate(inputs):
            if frame:
                self._advance()
            self._words[design.inputs] = self._filled(values)
            self._simulate()
            if is_reset and not frame:
                self._settle_resets()
        if not self._has_phases:
            np.asarray(self._classes.phases)[:], self._has_phases = self._words & np.uint64(1), True
        self._refine()

    def step(self) -> bool:
        """Go one frame on, under random inputs. Returns whether that has split a class."""
        self._advance()
        count = len(self._design.inputs)
        words = self._draw(count)
        for _ in range(self._frames % 3):  # Lopsided inputs get past resets and wide ANDs.
            words &= self._draw(count)
        self._words[self._design.inputs] = words ^ (self._draw(count) & np.uint64(1)) * _ALL
        self._simulate()
        return self._refine()

    def _filled(self, values: ByteArray) -> Array:
        return np.where(values == UNASSIGNED, self._draw(len(values)), values * _ALL)

    def _simulate(self) -> None:
        self._frames += 1
        self._classes.simulate()

    def _settle_resets(self) -> None:
        """Resets are acyclic, so this ends."""
        design = self._design
        resets = _Signals(design.resets)
        while (resets.read(self._words) != self._words[design.latches]).any():
            self._words[design.latches] = resets.read(self._words)
            self._simulate()

    def _allowed(self) -> np.uint64:
        return np.bitwise_and.reduce(self._constraints.read(self._words), initial=_ALL)

    def _advance(self) -> None:
        latches, following = self._design.latches, self._next.read(self._words)
        if (allowed := self._allowed()) != _ALL:
            following = following & allowed | self._words[latches] & ~allowed
        self._words[latches] = following

    def _refine(self) -> bool:
        self._classes.valid = int(_ALL if self._strict else self._allowed())
        return bool(self._classes.refine(0))


class _Signals:
    def __init__(self, literals: IntArray) -> None:
        self._nodes, self._signs = literals >> 1, (literals & TRUE).astype(np.uint64) * _ALL

    def read(self, words: Array) -> Array:
        return words[self._nodes] ^ self._signs
