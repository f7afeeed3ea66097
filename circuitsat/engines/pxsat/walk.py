"""The core that all bases share: an assignment, its cached scores, and the flip loop."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.types import ConstBytes
from cython.cimports.libc.stdint import int64_t, uint64_t

from circuitsat.engines.pxsat.formula import UNIT, Formula
from circuitsat.model.arrays import Assignment, LongArray

if not cython.compiled:
    from cython.cimports.circuitsat.engines.pxsat.walk import Clause

_CLAUSE = np.dtype([(name, np.int32) for name in ("true_count", "critical", "weight", "position")])
# Variable 0 absorbs the score changes that concern no variable, which saves a branch a clause.
SINK_SCORE = cython.declare(int64_t, -(2**62))
# Only this many of the newest promising variables compete, so that a step takes constant time.
NEWEST = cython.declare(cython.int, 24)


@cython.cclass
class ClauseWalk:
    """A base is a subclass that defines ``pick``.

    ``score[v]`` is minus the search weight of the clauses that flipping ``v`` would break, plus,
    with ``counts_makes``, that of the clauses it would satisfy. ``promising`` holds each variable
    whose score turned positive other than by its own flip, and stale entries until they are met.
    ``falsified`` lists the false hard clauses from place 0 on and the soft ones from ``num_hard``.
    ``lowest`` is the best assignment of the current interval; it differs from ``values`` only in
    ``changed``. A tick is about the work of visiting one clause.
    """

    def __init__(self, formula: Formula, start: Assignment, seed: int, counts_makes: bool) -> None:
        self.starts, self.literals = formula.starts, formula.literals
        self.first, self.rows = formula.first, formula.rows
        self.num_clauses, self.num_hard = formula.num_clauses, formula.num_hard
        self.soft_weights, self.hard_penalty = formula.soft_weights, formula.hard_penalty
        self.unit = UNIT
        self.random = Random(seed)
        self.counts_makes = counts_makes
        self.flips = self.ticks = self.num_changed = self.num_promising = 0

        size = len(start)
        self.values, self.lowest = start.copy(), start.copy()
        clauses = np.zeros(formula.num_clauses, _CLAUSE)
        clauses["weight"] = self.initial = formula.search_weights
        self.clauses = clauses
        self.score, self.flipped_at = np.zeros(size, np.int64), np.zeros(size, np.int64)
        self.falsified = np.empty(formula.num_clauses, np.int32)
        self.made, self.broken = np.empty((2, np.diff(formula.first).max() + 1), np.int32)
        self.promising, self.changed = np.empty((2, size), np.int32)
        self.is_listed = np.zeros(size, np.uint8)
        self.recount()
        self.keep_as_lowest()

    def run(self, patience: int64_t, until: int64_t) -> bool:
        """Flip until no clause is false or ``ticks`` reaches ``until``.

        Returns ``True``, sooner, once ``patience`` flips in a row have not improved on ``lowest``.
        """
        while self.ticks < until and self.penalty != 0:
            if self.flips - self.lowest_at >= patience:
                return True
            variable: cython.int = self.pick()
            if variable == 0:
                continue
            self.flip(variable)
            self.changed[self.num_changed] = variable
            self.num_changed += self.flipped_at[variable] <= self.lowest_at
            self.flips += 1
            self.flipped_at[variable] = self.flips
            if self.penalty < self.lowest_penalty:
                self.keep_as_lowest()
        return False

    def begin_interval(self) -> None:
        """Make the current assignment the ``lowest``."""
        self.keep_as_lowest()

    def move_to(self, target: ConstBytes) -> None:
        """Begin an interval at another assignment. Clause weights and ages stay."""
        self.keep_as_lowest()
        for variable in range(self.values.shape[0]):
            if self.values[variable] != target[variable]:
                self.flip(variable)
                self.lowest[variable] = target[variable]
        self.lowest_penalty = self.penalty
        self.list_improving()

    def current_values(self) -> Assignment:
        return np.array(self.values)

    def lowest_values(self) -> Assignment:
        return np.array(self.lowest)

    def caches(self) -> tuple[LongArray, LongArray, list[int]]:
        """The scores, the search weights and the false clauses, for checking."""
        false = [self.false_clause(place) for place in range(self.false_hard + self.false_soft)]
        weights = [self.clauses[row].weight for row in range(self.num_clauses)]
        return np.array(self.score), np.array(weights), false

    def pick(self) -> cython.int:
        """The variable to flip, or 0 after a step that flips none but counts its ticks."""
        return self.random_variable(self.random_false_clause())

    @cython.final
    def flip(self, variable: cython.int) -> cython.void:
        true_literal: cython.int = 2 * variable + self.values[variable]
        self.values[variable] ^= 1
        old_score: int64_t = self.score[variable]
        self.score[variable] = SINK_SCORE
        num_made: cython.int = 0
        num_broken: cython.int = 0
        index: cython.Py_ssize_t
        for index in range(self.first[true_literal], self.first[true_literal + 1]):
            row: cython.int = self.rows[index]
            clause: cython.pointer[Clause] = cython.address(self.clauses[row])
            count: cython.int = clause.true_count
            critical: cython.int = clause.critical
            clause.true_count, clause.critical = count + 1, critical ^ variable
            self.made[num_made] = row
            num_made += count == 0
            self.raise_score(critical & -cython.cast(cython.int, count == 1), clause.weight)
        for index in range(self.first[true_literal ^ 1], self.first[(true_literal ^ 1) + 1]):
            row = self.rows[index]
            clause = cython.address(self.clauses[row])
            count, critical = clause.true_count - 1, clause.critical ^ variable
            clause.true_count, clause.critical = count, critical
            self.broken[num_broken] = row
            num_broken += count == 0
            self.score[critical & -cython.cast(cython.int, count == 1)] -= clause.weight
        for index in range(num_broken):
            self.falsify(self.broken[index])
        made_weight: int64_t = 0
        for index in range(num_made):
            made_weight += self.satisfy(self.made[index])
        self.score[variable] = -old_score if self.counts_makes else -made_weight
        self.score[0] = SINK_SCORE
        self.ticks += 24 + self.first[2 * variable + 2] - self.first[2 * variable]

    @cython.final
    def falsify(self, row: cython.int) -> cython.void:
        """Account for a clause that has become false."""
        if row < self.num_hard:
            place: cython.int = self.false_hard
            self.false_hard += 1
            self.penalty += self.hard_penalty
        else:
            place = self.num_hard + self.false_soft
            self.false_soft += 1
            self.penalty += self.soft_weights[row - self.num_hard]
        self.falsified[place] = row
        self.clauses[row].position = place
        index: cython.Py_ssize_t
        if self.counts_makes:
            weight: cython.int = self.clauses[row].weight
            self.ticks += 2 * (self.starts[row + 1] - self.starts[row])
            for index in range(self.starts[row], self.starts[row + 1]):
                self.raise_score(self.literals[index] >> 1, weight)

    @cython.final
    def satisfy(self, row: cython.int) -> int64_t:
        """Account for a clause that has become true, and return its search weight."""
        if row < self.num_hard:
            self.false_hard -= 1
            moved: cython.int = self.falsified[self.false_hard]
            self.penalty -= self.hard_penalty
        else:
            self.false_soft -= 1
            moved = self.falsified[self.num_hard + self.false_soft]
            self.penalty -= self.soft_weights[row - self.num_hard]
        self.falsified[self.clauses[row].position] = moved
        self.clauses[moved].position = self.clauses[row].position
        weight: cython.int = self.clauses[row].weight
        index: cython.Py_ssize_t
        if self.counts_makes:
            for index in range(self.starts[row], self.starts[row + 1]):
                self.score[self.literals[index] >> 1] -= weight
        return weight

    def add_weight(self, row: cython.int, amount: cython.int) -> cython.void:
        """Change a clause's search weight, either way. Needs ``counts_makes``."""
        clause: cython.pointer[Clause] = cython.address(self.clauses[row])
        clause.weight += amount
        index: cython.Py_ssize_t
        if clause.true_count == 0:
            self.ticks += self.starts[row + 1] - self.starts[row]
            for index in range(self.starts[row], self.starts[row + 1]):
                if amount > 0:
                    self.raise_score(self.literals[index] >> 1, amount)
                else:
                    self.score[self.literals[index] >> 1] += amount
        elif clause.true_count == 1:
            if amount < 0:
                self.raise_score(clause.critical, -amount)
            else:
                self.score[clause.critical] -= amount
        self.ticks += 4

    def best_promising(self) -> cython.int:
        """The promising variable of the highest score, the oldest among equals; 0 if none."""
        best: cython.int = 0
        best_rank: uint64_t = 0
        while best == 0 and self.num_promising:
            begin: cython.int = max(self.num_promising - NEWEST, 0)
            kept: cython.int = begin
            for place in range(begin, self.num_promising):
                variable: cython.int = self.promising[place]
                is_positive: cython.int = self.score[variable] > 0
                self.is_listed[variable], self.promising[kept] = is_positive, variable
                kept += is_positive
                rank: uint64_t = self.rank(variable) & -cython.cast(int64_t, is_positive)
                best = variable if rank > best_rank else best
                best_rank = max(best_rank, rank)
            self.ticks += 2 * (self.num_promising - begin)
            self.num_promising = kept
        return best

    @cython.final
    def keep_as_lowest(self) -> cython.void:
        for place in range(self.num_changed):
            self.lowest[self.changed[place]] = self.values[self.changed[place]]
        self.num_changed = 0
        self.lowest_penalty, self.lowest_at = self.penalty, self.flips

    def recount(self) -> cython.void:
        """Compute every cache from the values and the search weights."""
        index: cython.Py_ssize_t
        row: cython.int
        for index in range(self.score.shape[0]):
            self.score[index] = 0
        self.score[0] = SINK_SCORE
        self.false_hard = self.false_soft = self.penalty = 0
        for row in range(self.num_clauses):
            clause: cython.pointer[Clause] = cython.address(self.clauses[row])
            clause.true_count = clause.critical = 0
            for index in range(self.starts[row], self.starts[row + 1]):
                literal: cython.int = self.literals[index]
                is_true: cython.int = self.values[literal >> 1] ^ (literal & 1)
                clause.true_count += is_true
                clause.critical ^= (literal >> 1) & -is_true
            if clause.true_count == 0:
                self.falsify(row)
            elif clause.true_count == 1:
                self.score[clause.critical] -= clause.weight
        self.ticks += self.literals.shape[0]
        self.list_improving()

    @cython.final
    def list_improving(self) -> cython.void:
        """Make exactly the variables of positive score promising."""
        self.num_promising = 0
        for variable in range(self.score.shape[0]):
            self.is_listed[variable] = self.score[variable] > 0
            self.promising[self.num_promising] = variable
            self.num_promising += self.score[variable] > 0
        self.ticks += self.score.shape[0]
