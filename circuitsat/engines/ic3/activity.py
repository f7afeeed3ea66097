"""How often each state variable has stood in a lemma of late."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.sorting import sort_by
from cython.cimports.circuitsat.support.vector import IntVector

GROWTH = cython.declare(cython.float, 1 / 0.99)
LARGEST = cython.declare(cython.float, 1e20)


@cython.final
@cython.cclass
class Activity:
    def __init__(self, num_variables: cython.int) -> None:
        """Among variables that are in no lemma, the later ones rank higher, as gates do."""
        self.scores = np.linspace(0, 1e-3, num_variables + 1, dtype=np.float32)
        self.increment = 1

    def bump(self, cube: IntVector) -> cython.int:
        index: cython.int
        for index in range(cube.size):
            self.scores[cube.items[index] >> 1] += self.increment
        self.increment *= GROWTH
        if self.increment > LARGEST:
            np.asarray(self.scores)[:] /= LARGEST
            self.increment /= LARGEST
        return 0

    def sort(self, cube: IntVector) -> cython.void:
        """The least active first."""
        sort_by(cube, self.scores, 1)
