"""Proof obligations: cubes of states that lead to the bug, each to be blocked in some frame."""

# mypy cannot see the inline methods and constants of the .pxd file.
# mypy: disable-error-code="attr-defined, name-defined"
# ruff: noqa: F821

import cython
from cython.cimports.circuitsat.support.heap import MinHeap
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray

# A key of the queue is the frame, the depth, the size and the obligation, in this many bits each.
FRAME_BITS = cython.declare(cython.int, 18)
DEPTH_BITS = cython.declare(cython.int, 12)
SIZE_BITS = cython.declare(cython.int, 6)
PLACE_BITS = cython.declare(cython.int, 27)


@cython.final
@cython.cclass
class Obligations:
    """An obligation is its place in ``store``. Under its inputs, each of its states keeps the
    constraints and steps into its successor's cube; without a successor, it is bad.
    """

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> cython.int:
        self.store = IntVector.of([0])
        self.queue = MinHeap()
        return 0

    def add(
        self, frame: cython.int, successor: cython.int, cube: IntVector, inputs: IntVector
    ) -> cython.int:
        obligation: cython.int = self.store.size
        index: cython.int
        self.store.resize(obligation + FIELDS, 0)
        self.put(obligation, DEPTH, self.get(successor, DEPTH) + 1 if successor else 0)
        self.put(obligation, SUCCESSOR, successor)
        self.put(obligation, CUBE_SIZE, cube.size)
        self.put(obligation, INPUTS_SIZE, inputs.size)
        for index in range(cube.size):
            self.store.push(cube.items[index])
        for index in range(inputs.size):
            self.store.push(inputs.items[index])
        self.enqueue(obligation, frame)
        return obligation

    def enqueue(self, obligation: cython.int, frame: cython.int) -> cython.int:
        """The lowest frame comes first, then the deepest, then the shortest."""
        self.put(obligation, FRAME, frame)
        key: cython.longlong = min(frame, (1 << FRAME_BITS) - 1)
        key = key << DEPTH_BITS | max((1 << DEPTH_BITS) - 1 - self.get(obligation, DEPTH), 0)
        key = key << SIZE_BITS | min(self.get(obligation, CUBE_SIZE), (1 << SIZE_BITS) - 1)
        return self.queue.push(key << PLACE_BITS | obligation)

    def take(self, top: cython.int) -> cython.int:
        """The next obligation up to this frame, or 0."""
        if not self.queue.size:
            return 0
        obligation: cython.int = self.queue.keys[0] & (1 << PLACE_BITS) - 1
        if self.get(obligation, FRAME) > top:
            return 0
        self.queue.pop()
        return obligation

    def load(self, obligation: cython.int, cube: IntVector) -> cython.int:
        index: cython.int
        cube.size = 0
        for index in range(self.get(obligation, CUBE_SIZE)):
            cube.push(self.get(obligation, FIELDS + index))
        return 0

    def path_from(self, obligation: cython.int) -> list[IntArray]:
        """The cube and inputs of each step to the bug."""
        steps, store = [], self.store.to_array()
        while obligation:
            size = self.get(obligation, CUBE_SIZE) + self.get(obligation, INPUTS_SIZE)
            steps.append(store[obligation + FIELDS : obligation + FIELDS + size])
            obligation = self.get(obligation, SUCCESSOR)
        return steps
