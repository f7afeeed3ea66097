"""Divides work among alternatives: the bases of the default search, and the values of alpha."""

from collections.abc import Sequence

_SHORTEST_MEMORY = 10_000_000
_MEMORY = 0.25
_BONUS = 5.0


class Shares:
    """Each alternative gets work in proportion to its prior, and up to ``1 + _BONUS`` times that
    for a high rate of gain. Gains fade as the run goes on, so none is ever starved.
    """

    def __init__(self, priors: Sequence[float]) -> None:
        self.spent = [0] * len(priors)
        self._priors = priors
        self._charged = [0.0] * len(priors)
        self._gain = [0.0] * len(priors)
        self._work = [0.0] * len(priors)

    def next(self) -> int:
        return min(range(len(self._charged)), key=self._charged.__getitem__)

    def defer(self, choice: int, work: float) -> None:
        """Let an alternative wait as if it had had this much work."""
        self._charged[choice] += work / self._priors[choice]

    def record(self, choice: int, work: int, gain: float) -> None:
        self.spent[choice] += work
        kept = 1 / (1 + work / max(_MEMORY * sum(self.spent), _SHORTEST_MEMORY))
        self._gain = [kept * old for old in self._gain]
        self._work = [kept * old for old in self._work]
        self._gain[choice] += gain
        self._work[choice] += work
        floor = sum(self._work) / (8 * len(self._work)) + 1
        rates = [g / (w + floor) for g, w in zip(self._gain, self._work, strict=True)]
        # One gain that has all but faded is no longer a lead.
        lead = rates[choice] / (max(rates) + 0.02 / floor)
        self.defer(choice, work / (1 + _BONUS * lead**2))
