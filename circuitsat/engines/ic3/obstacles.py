"""For each lemma, the state that last kept it from being pushed (Suda's triggered pushing)."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined"

import cython
import numpy as np
from cython.cimports.circuitsat.engines.ic3.frames import Frames
from cython.cimports.circuitsat.engines.ic3.lemmas import Lemmas
from cython.cimports.circuitsat.sat.circuit.solver import CircuitSolver
from cython.cimports.circuitsat.support.vector import IntVector

MOST_STORED = cython.declare(cython.int, 1 << 24)
# Past this many words of the log, a query is quicker than reading them.
LONGEST_CHECK = cython.declare(cython.int, 12_000)


@cython.final
@cython.cclass
class Obstacles:
    """At ``places[lemma]`` in ``store`` lie a frame, a length of the log, a count, and that many
    literals. With the defaults of all other latches, they are a state of that frame.
    """

    def __init__(self, frames: Frames) -> None:
        self.frames = frames
        self.places, self.store = IntVector(), IntVector.of([0])
        self.marks = np.zeros(frames.next_of.shape[0], np.uint8)

    def record(self, lemma: cython.int, frame: cython.int) -> cython.int:
        """From the last model."""
        if self.store.size > MOST_STORED:
            self.places.size, self.store.size = 0, 1
        model: CircuitSolver = self.frames.asked
        place: cython.int = self.store.size
        index: cython.int
        self.places.resize(max(self.places.size, lemma + 1), 0)
        self.places.items[lemma] = place
        self.store.resize(place + 3, 0)
        for index in range(model.model_size):
            literal: cython.int = model.needed[index]
            if self.frames.next_of[literal] >= 0 and not model.is_default[literal]:
                self.store.push(literal)
        self.store.items[place], self.store.items[place + 1] = frame, self.frames.lemmas.log.size
        self.store.items[place + 2] = self.store.size - place - 3
        return 0

    def stands(self, lemma: cython.int, frame: cython.int) -> cython.bint:
        """Whether the lemma's obstacle is surely still in the frame."""
        place: cython.int = self.places.items[lemma] if lemma < self.places.size else 0
        log: IntVector = self.frames.lemmas.log
        if not place or self.store.items[place] != frame:
            return False
        at: cython.int = self.store.items[place + 1]
        if log.size - at > LONGEST_CHECK:
            return False
        self.frames.spent += 10 + log.size - at
        self.mark(place, True)
        while at < log.size:
            if log.items[at + 1] <= frame <= log.items[at + 2] and self.may_block(log.items[at]):
                break
            at += 3
        self.mark(place, False)
        self.store.items[place + 1] = at
        return at == log.size

    def may_block(self, lemma: cython.int) -> cython.bint:
        lemmas: Lemmas = self.frames.lemmas
        index: cython.int
        for index in range(lemmas.starts.items[lemma], lemmas.starts.items[lemma + 1]):
            literal: cython.int = lemmas.literals.items[index]
            if (
                self.marks[literal ^ 1]
                or self.frames.blank.is_default[literal ^ 1] > self.marks[literal]
            ):
                return False
        return True

    def mark(self, place: cython.int, value: cython.bint) -> cython.void:
        index: cython.int
        for index in range(place + 3, place + 3 + self.store.items[place + 2]):
            self.marks[self.store.items[index]] = value
