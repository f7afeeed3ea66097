"""Runs the chosen searches in slices, around the best assignment of them all."""

import numpy as np

from circuitsat.engines.interface import Stats
from circuitsat.engines.options import PxsatOptions
from circuitsat.engines.pxsat import bases
from circuitsat.engines.pxsat.crossover import Crossover, Solution
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.framework import CrossoverSearch
from circuitsat.engines.pxsat.rebuilds import Rebuilds, propagated
from circuitsat.engines.pxsat.shares import Shares
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import OptimaPool, PseudoBackbone
from circuitsat.support.sequences import luby

_RESTART_TICKS_PER_LITERAL = 500
_REBUILD_TICKS_PER_LITERAL = 8


class Portfolio:
    """Tethered searches stay near ``_anchor``. The default starts the anchor afresh once it has
    been stuck for longer than it took to get there, and crosses the old one into ``best``.
    """

    def __init__(
        self, formula: Formula, options: PxsatOptions, seed: int, advice: PseudoBackbone | None
    ) -> None:
        self._formula, self._options = formula, options
        self._is_default = options.base == "auto"
        self._random = np.random.default_rng(seed)
        self._crossover = Crossover(formula)
        self._rebuilds = Rebuilds(formula, self._crossover, options.crossover, self._random)
        self.best = self._anchor = self._start(advice)
        self.pool = OptimaPool()
        self._arms = bases.choose(formula, self.best, options.base)
        self._shares = Shares([arm.share for arm in self._arms])
        for choice, arm in enumerate(self._arms):
            if arm.base == bases.REBUILDS:  # A rebuild cannot be cut short, so it saves up first.
                self._shares.defer(choice, _REBUILD_TICKS_PER_LITERAL * len(formula.literals))
        self._searches: dict[bases.Arm, CrossoverSearch] = {}
        self._restarts = self._anchor_age = self._anchor_improved_at = self._earlier_flips = 0

    def take(self, values: Assignment) -> None:
        """Gain what there is to gain from another stage's assignment."""
        self._improve(self._combined(self._crossover.evaluate(self._formula.conform(values))))

    def run(self, ticks: int) -> int:
        """Give one search about this many ticks, and return how many it took."""
        choice = self._shares.next()
        arm = self._arms[choice]
        search = self._rebuilds if arm.base == bases.REBUILDS else self._search(arm)
        before = search.ticks
        found = search.run(self._anchor if arm.tethered else self.best, ticks)
        spent = search.ticks - before
        self._shares.record(choice, spent, found.penalty < self.best.penalty)
        if isinstance(search, CrossoverSearch):
            self.pool.add(*search.optimum)
        self._improve(found)
        if arm.tethered:
            self._move_anchor(found, spent)
        return spent

    def _start(self, advice: PseudoBackbone | None) -> Solution:
        """Random values, biased by the advice. The default lets each choice propagate."""
        formula, random = self._formula, self._random
        uniform = random.integers(2, size=len(formula.fixed), dtype=np.uint8)
        values = formula.conform(advice.sample(random) if advice else uniform)
        if self._is_default:
            values = propagated(formula, values, random)
        return self._crossover.evaluate(values)

    def _search(self, arm: bases.Arm) -> CrossoverSearch:
        if arm not in self._searches:
            formula, options = self._formula, self._options
            seed = int(self._random.integers(2**61))
            walk = bases.WALKS[arm.base](formula, self._anchor.values, seed)
            crossover = self._crossover if options.crossover else None
            size, alpha = len(formula.active), options.alpha
            self._searches[arm] = CrossoverSearch(walk, size, crossover, alpha, arm.tethered)
        return self._searches[arm]

    def _combined(self, other: Solution) -> Solution:
        return self._crossover.offspring(other, self.best) if self._options.crossover else other

    def _improve(self, found: Solution) -> None:
        if found.penalty < self.best.penalty:
            self._anchor, self._anchor_improved_at = found, self._anchor_age
        if found.penalty <= self.best.penalty:
            self.best = found

    def _move_anchor(self, found: Solution, spent: int) -> None:
        self._anchor_age += spent
        if found.penalty < self._anchor.penalty:
            self._anchor_improved_at = self._anchor_age
        self._anchor = found
        least = luby(self._restarts + 1) * _RESTART_TICKS_PER_LITERAL * len(self._formula.literals)
        if self._is_default and self._anchor_age > max(least, 3 * self._anchor_improved_at):
            self._restart()

    def _restart(self) -> None:
        self._improve(self._combined(self._anchor))
        self._anchor = self._start(None)
        self._restarts += 1
        self._anchor_age = self._anchor_improved_at = 0
        for arm in [arm for arm in self._searches if arm.tethered]:
            self._earlier_flips += self._searches.pop(arm).walk.flips

    def stats(self) -> Stats:
        busiest = self._arms[self._shares.spent.index(max(self._shares.spent))]
        flips = self._earlier_flips + sum(search.walk.flips for search in self._searches.values())
        stats: Stats = {"base": busiest.base, "flips": flips, "restarts": self._restarts}
        if self._options.crossover:
            stats |= self._crossover.stats()
            if busiest in self._searches:
                stats["alpha"] = round(self._searches[busiest].alpha, 2)
        return stats
