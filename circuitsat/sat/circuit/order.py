"""Variables by how lately they took part in a conflict, as a move-to-front list."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.sorting import sort_by
from cython.cimports.circuitsat.support.vector import IntVector


@cython.final
@cython.cclass
class Order:
    """Decisions start from ``cursor``. Variable 0 is the oldest, and is never bumped."""

    def __init__(self, num_variables: cython.int) -> None:
        self.older = np.arange(-1, num_variables, dtype=np.int32)
        self.newer = np.arange(1, num_variables + 2, dtype=np.int32)
        self.stamps = np.arange(num_variables + 1, dtype=np.int64)
        self.clock = self.newest = self.cursor = num_variables

    def bump(self, variables: IntVector) -> cython.void:
        """They move to the front, and keep their order among themselves."""
        sort_by(variables, self.stamps, 0)
        index: cython.int
        for index in range(variables.size):
            variable: cython.int = variables.items[index]
            if variable != self.newest:
                self.newer[self.older[variable]] = self.newer[variable]
                self.older[self.newer[variable]] = self.older[variable]
                self.older[variable] = self.newest
                self.newer[self.newest] = variable
                self.newest = variable
            self.clock += 1
            self.stamps[variable] = self.clock
        self.cursor = self.newest
