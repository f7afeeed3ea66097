"""A budgeted attempt that follows the pseudo-backbone.

CaDiCaL keeps a given phase for good, so hints go to a solver of their own and never to the one
that must finish the proof. They only order the search: whatever it answers is true.
"""

from __future__ import annotations

from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.sat.oracle import Oracle, loading_effort


class HintedAttempts:
    def __init__(self, agreement: float, seed: int) -> None:
        self._agreement = agreement
        self._seed = seed
        self._credit = 0.0
        self.attempts = 0
        self.phases = 0

    def earn(self, effort: float) -> None:
        self._credit += effort

    def can_afford(self, literals: int) -> bool:
        """Most of an attempt should be search, not loading."""
        return self._credit >= 3 * loading_effort(literals)

    def attempt(self, cnf: Cnf, advice: PseudoBackbone) -> tuple[bool | None, Assignment | None]:
        """Spend all that has been earned."""
        effort, self._credit = self._credit, 0.0
        literals = advice.literals(self._agreement)
        if not len(literals):
            return None, None
        self.attempts += 1
        self.phases = len(literals)
        oracle = Oracle(self._seed + self.attempts)
        oracle.add(cnf)
        oracle.force_phases(literals)
        answer = oracle.solve_until(effort)
        return answer, oracle.model() if answer else None

    @property
    def stats(self) -> dict[str, int]:
        return {"hinted_attempts": self.attempts, "phases": self.phases} if self.attempts else {}
