"""How much effort the next proof of a pass may take."""

from __future__ import annotations

_SECONDS_A_CONFLICT, _CREDIT_A_MERGE = 1.35e-5, 2e-5
# In multiples of the pass's limit, and in nominal seconds.
_FIRST_CREDIT, _MOST_EXTRA, _LONGEST_EXTRA = 20, 100, 1.0
_FAILURES_TOLERATED = 8


class Allowance:
    """One failure makes every proof above it harder. So answers and merges earn credit, half of
    which the next proof may spend; and in a run of failures, ever more questions are left out.
    """

    def __init__(self, conflicts: int) -> None:
        self._limit = _SECONDS_A_CONFLICT * conflicts
        self._credit = _FIRST_CREDIT * self._limit
        self._failures = self._left_out = 0

    def next(self, merged: int) -> float:
        """Zero for a question that is left out."""
        if self._left_out > 0:
            self._left_out -= 1
            return 0
        credit = max(self._credit + _CREDIT_A_MERGE * merged, 0)
        return self._limit + min(credit / 2, _MOST_EXTRA * self._limit, _LONGEST_EXTRA)

    def answered(self, effort: float) -> None:
        self._credit += effort
        self._failures //= 2

    def failed(self, effort: float) -> None:
        self._credit -= effort - self._limit
        self._failures += 1
        self._left_out = self._failures - _FAILURES_TOLERATED
