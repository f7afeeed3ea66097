"""A budgeted attempt that follows the pseudo-backbone.

CaDiCaL keeps a given phase for good, so hints go to a solver of their own and never to the one
that must finish the proof. They only order the search: whatever it answers is true. What that
solver has learnt when its budget ends flows back, as advice for the next round.
"""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import Assignment, IntArray, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.sat.oracle import Oracle, loading_effort

_CORRECTIONS = 24
_CONFIDENCE = 0.9


class HintedAttempts:
    def __init__(self, agreement: float, seed: int) -> None:
        self._agreement = agreement
        self._seed = seed
        self._credit = 0.0
        self.attempts = 0
        self.phases = 0
        self.corrected: PseudoBackbone | None = None
        """What the last undecided attempt made of its advice."""

    def earn(self, effort: float) -> None:
        self._credit += effort

    def can_afford(self, literals: int) -> bool:
        """Most of an attempt should be search, not loading."""
        return self._credit >= 3 * loading_effort(literals)

    def attempt(self, cnf: Cnf, advice: PseudoBackbone) -> tuple[bool | None, Assignment | None]:
        """Spend all that has been earned."""
        effort, self._credit = self._credit, 0.0
        literals, self.corrected = advice.literals(self._agreement), None
        if not len(literals):
            return None, None
        self.attempts += 1
        self.phases = len(literals)
        oracle = Oracle(self._seed + self.attempts)
        oracle.add(cnf)
        oracle.force_phases(literals)
        answer = oracle.solve_until(effort)
        self.corrected = _corrected(oracle, literals, advice) if answer is None else None
        return answer, oracle.model() if answer else None

    @property
    def stats(self) -> dict[str, int]:
        return {"hinted_attempts": self.attempts, "phases": self.phases} if self.attempts else {}


def _consistent_trail(oracle: Oracle, literals: IntArray) -> IntArray:
    """Decide the literals in turn, and reverse each that the clauses, learnt ones too, refute."""
    literals, trail = literals.copy(), ints()
    for _ in range(_CORRECTIONS):
        consistent, trail = oracle.propagate(literals)
        made = np.isin(literals, trail)
        contradicted = np.flatnonzero(np.isin(literals ^ 1, trail))
        if consistent or not (made.any() or contradicted.size):
            break
        literals[contradicted] ^= 1
        if not contradicted.size:
            literals[np.flatnonzero(made)[-1]] ^= 1
    return trail


def _corrected(oracle: Oracle, literals: IntArray, advice: PseudoBackbone) -> PseudoBackbone:
    trail = _consistent_trail(oracle, literals)
    variables, bits = trail >> 1, (1 - (trail & 1)).astype(np.uint8)
    frequency, confidence = advice.frequency.copy(), np.zeros_like(advice.confidence)
    frequency[variables], confidence[variables] = bits, _CONFIDENCE
    best = tuple(values.copy() for values in advice.best[:1])
    for values in best:
        values[variables] = bits
    return PseudoBackbone(frequency, confidence, best)
