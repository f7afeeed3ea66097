"""The PXSAT framework: a base runs until it stagnates, and is then crossed with the best so far."""

import math

from circuitsat.engines.pxsat.crossover import Crossover, Solution
from circuitsat.engines.pxsat.shares import Shares
from circuitsat.engines.pxsat.walk import ClauseWalk

_NEVER = 2**62
_LEAST_PATIENCE = 2000
"""In flips. A shorter interval would spend its time outside the kernels."""
_LEAST_ALPHA = 0.5
_LEAST_LOOSE_ALPHA = 32
_SETTLING = 2
"""The search for the second parent has this many times less patience."""
_RATIO = 4
_LEVELS = 8
_TICKS_PER_FLIP = 60
_TICKS_PER_INTERVAL = 15_000


class CrossoverSearch:
    """One base under Algorithm 2 of the dissertation.

    An interval ends after ``alpha * n`` flips without improvement. With an ``alpha`` of 0, values
    from a geometric series share the work by their gains; the longer intervals join in as the run
    grows, so a base that needs long walks still gets them. If ``tethered``, the base goes on from
    every offspring, as in the paper. Otherwise it is left alone, and only the best gains.

    The second parent should be nearly as good as the first, so it is the lowest point of a stretch
    of the walk. A tethered walk set out from the best, so it settles for one more stretch.
    """

    def __init__(
        self, walk: ClauseWalk, size: int, crossover: Crossover | None, alpha: float, tethered: bool
    ) -> None:
        self.walk = walk
        self._size = max(size, 1)
        self._crossover, self._tethered = crossover, tethered
        least_alpha = _LEAST_ALPHA if tethered else _LEAST_LOOSE_ALPHA
        shortest = max(int(least_alpha * size), _LEAST_PATIENCE)
        self._patience = [shortest * _RATIO**level for level in range(_LEVELS)]
        if alpha or not crossover:
            self._patience = [min(math.ceil(alpha * self._size), _NEVER) if crossover else _NEVER]
        self._shares = Shares([1.0] * len(self._patience))
        for level, patience in enumerate(self._patience):
            self._shares.defer(level, patience * _TICKS_PER_FLIP)
        self._level = self._interval_start = self._gains = self._other_ticks = 0
        self._known = walk.penalty
        self._settling = False
        self.optimum = Solution(walk.penalty, walk.current_values())
        """The best assignment of the latest interval."""

    @property
    def ticks(self) -> int:
        return self.walk.ticks + self._other_ticks

    @property
    def alpha(self) -> float:
        """The value that has had the most work."""
        spent = self._shares.spent
        return self._patience[spent.index(max(spent))] / self._size

    def run(self, best: Solution, ticks: int) -> Solution:
        """Work for about ``ticks``, and return an assignment that is no worse than ``best``."""
        until = self.ticks + ticks
        if self._tethered and best.penalty < self._known:
            self.walk.move_to(best.values)
        while best.penalty and self.ticks < until:
            patience = self._patience[self._level] // (_SETTLING if self._settling else 1)
            stagnated = self.walk.run(patience, until - self._other_ticks)
            self.optimum = Solution(self.walk.lowest_penalty, self.walk.lowest_values())
            if self.optimum.penalty < best.penalty:
                self._gains += best.penalty - self.optimum.penalty
                best = self.optimum
            if not (stagnated and self._crossover):
                continue
            if self._tethered and not self._settling:
                self.walk.begin_interval()
                self._settling = True
            else:
                best = self._recombine(self._crossover, best)
        self._known = best.penalty
        return best

    def _recombine(self, crossover: Crossover, best: Solution) -> Solution:
        before = crossover.ticks
        child = crossover.offspring(best, self.optimum)
        self._settling = False
        if self._tethered:
            self.walk.move_to(child.values)
        else:
            self.walk.begin_interval()
        self._other_ticks += crossover.ticks - before + _TICKS_PER_INTERVAL
        gain = self._gains + best.penalty - child.penalty
        self._shares.record(self._level, self.ticks - self._interval_start, gain > 0)
        self._level, self._interval_start, self._gains = self._shares.next(), self.ticks, 0
        return child
