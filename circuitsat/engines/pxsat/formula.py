"""The clauses as local search wants them: tidy, hard ones first, with occurrence lists."""

from functools import cached_property

import numpy as np

from circuitsat.model.arrays import UNASSIGNED, Assignment, IntArray, LongArray, ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.weights import exact_sum
from circuitsat.support.occurrences import occurrences
from circuitsat.transform.cnf.unit_propagation import Propagator, remaining_clauses

UNIT = 4096
"""The search weight of an average clause. Search weights guide moves; costs are kept exactly."""
_HEAVIEST = 2**24


class Formula:
    """No clause is empty, repeats a variable, weighs nothing or mentions a ``fixed`` variable.

    The *penalty* of an assignment is ``hard_penalty`` for each false clause among the first
    ``num_hard``, plus the ``soft_weights`` of the other false clauses. If all clauses are soft and
    weigh the same, they are searched as hard ones, and ``common_weight`` is that weight.
    """

    def __init__(self, cnf: Cnf, propagate: bool = True) -> None:
        self.num_variables = cnf.num_variables
        self.fixed = np.full(cnf.num_variables + 1, UNASSIGNED, np.uint8)
        self.fixed[0] = 0
        self.starts, self.literals = cnf.starts, cnf.literals
        self.soft_weights: LongArray = np.zeros(0, np.int64)
        self.offset = cnf.offset
        self.is_refuted = False

        order = ints(np.flatnonzero(cnf.hard))
        self.num_hard = len(order)
        if cnf.weights is not None:
            self.soft_weights = cnf.weights[cnf.weights > 0]
            order = np.concatenate((order, ints(np.flatnonzero(cnf.weights > 0))))
        self._keep(order)
        if propagate and (np.diff(self.starts[: self.num_hard + 1]) == 1).any():
            self.propagator.propagate(self.fixed, False)
            del self.propagator
            self._keep(np.arange(self.num_clauses, dtype=np.int32))

        self.common_weight = 0
        if not self.num_hard and len(self.soft_weights) and not np.ptp(self.soft_weights):
            self.common_weight = int(self.soft_weights[0])
            self.num_hard, self.soft_weights = self.num_clauses, np.zeros(0, np.int64)
        self.hard_penalty = exact_sum(self.soft_weights) + 1
        self.mean_length = len(self.literals) / max(self.num_clauses, 1)
        self.active = ints(np.flatnonzero(np.diff(self.first[::2])))

    def _keep(self, order: IntArray) -> None:
        """Become what ``fixed`` leaves of these clauses: ``num_hard`` hard, then the soft ones."""
        weight_of = np.zeros(self.num_clauses if len(self.soft_weights) else 0, np.int64)
        weight_of[order[self.num_hard :]] = self.soft_weights
        starts, literals, rows = remaining_clauses(self.starts, self.literals, order, self.fixed)
        if not np.array_equal(literals, self.literals):  # Otherwise the input's array is shared.
            self.literals = literals
        del literals
        filled = starts[1:] > starts[:-1]
        self.num_hard = len(rows) - int(np.count_nonzero(weight_of[rows]) if len(weight_of) else 0)
        weights, soft_filled = weight_of[rows[self.num_hard :]], filled[self.num_hard :]
        self.is_refuted |= not filled[: self.num_hard].all()
        self.offset += exact_sum(weights[~soft_filled])
        self.soft_weights = weights[soft_filled]
        self.starts = np.concatenate((starts[:1], starts[1:][filled]))
        self.num_hard = self.num_clauses - len(self.soft_weights)
        self.first, self.rows = occurrences(self.starts, self.literals, self.num_variables, True)

    @property
    def num_clauses(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def propagator(self) -> Propagator:
        return Propagator(self.starts, self.literals, self.first, self.rows, self.num_hard)

    @cached_property
    def search_weights(self) -> IntArray:
        """Soft weights scaled to a mean of ``UNIT``; a hard clause outweighs any soft one."""
        weights = np.full(self.num_clauses, UNIT, np.int32)
        if len(self.soft_weights):
            scaled = self.soft_weights * (UNIT / self.soft_weights.mean(dtype=np.float64))
            weights[self.num_hard :] = np.clip(np.rint(scaled), 1, _HEAVIEST)
            weights[: self.num_hard] = 2 * weights[self.num_hard :].max()
        return weights

    def cost(self, penalty: int) -> int | None:
        """The cost in the original formula, or ``None`` if one of its hard clauses is false."""
        if self.common_weight:
            return self.offset + penalty * self.common_weight
        return self.offset + penalty if penalty < self.hard_penalty else None

    def conform(self, values: Assignment) -> Assignment:
        """A copy that agrees with the fixed variables."""
        return np.where(self.fixed == UNASSIGNED, values, self.fixed)
