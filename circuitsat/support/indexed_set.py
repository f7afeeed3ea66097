"""A set of small integers with constant-time insertion, removal and random choice."""

import cython
import numpy as np


@cython.final
@cython.cclass
class IndexedSet:
    def __init__(self, universe: cython.int) -> None:
        self.items = np.empty(universe, np.int32)
        self.position = np.full(universe, -1, np.int32)
        self.size = 0

    def to_array(self) -> np.typing.NDArray[np.int32]:
        return np.asarray(self.items)[: self.size].copy()
