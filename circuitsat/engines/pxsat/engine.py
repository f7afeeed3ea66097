"""The engine: runs the chosen bases in slices around one best assignment, and trades advice."""

from __future__ import annotations

from collections import deque

import numpy as np

from circuitsat.engines._interface import Outcome, Stats, Turn
from circuitsat.engines.pxsat import Options, bases
from circuitsat.engines.pxsat.crossover import Crossover, Solution
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.framework import Search
from circuitsat.engines.pxsat.shares import Shares
from circuitsat.engines.pxsat.sweeps import Sweeps, propagated
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import OptimaPool, PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.result import Status

_TICKS_PER_SECOND = 300e6
_CACHED_LITERALS = 500_000
"""Beyond about this size a formula outgrows the caches, and a tick takes longer."""
_SLICE = 2_000_000
_REPORT_EVERY = 0.03


class Pxsat:
    def __init__(self, cnf: Cnf, options: Options, seed: int) -> None:
        self._options = options
        self._weighted = cnf.weights is not None
        self._random = np.random.default_rng(seed)
        self._formula = formula = Formula(cnf)
        self._crossover = Crossover(formula)
        self._names, self._shares = [options.base], Shares([1.0])
        self._sweeps = Sweeps(formula, self._crossover, options.crossover, self._random)
        self._searches: dict[str, Search] = {}
        self._best: Solution | None = None
        self._reported: int | None = None
        self._pool = OptimaPool()
        self._heard: deque[int] = deque(maxlen=32)
        slowdown = min(max(len(formula.literals) / _CACHED_LITERALS, 1) ** 0.5, 5)
        self._rate = _TICKS_PER_SECOND / slowdown

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        if self._formula.is_refuted:
            return Outcome(Status.UNSAT, exhausted=True)
        earlier = self._best
        best = self._take_advice(earlier or self._start(advice), advice)
        left = int(min(turn.effort * self._rate, 2**61))
        unreported = 0
        while left > 0 and not self._is_enough(best, turn):
            best, spent = self._slice(best, min(left, max(_SLICE, 8 * len(best.values))))
            left -= spent
            unreported += spent
            if unreported > max(_REPORT_EVERY * self._rate, 16 * len(self._formula.literals)):
                self._report(best, turn)
                unreported = 0
        self._best = best
        self._report(best, turn)
        self._pool.add(best.penalty, best.values)
        return self._outcome(best, progress=earlier is None or best.penalty < earlier.penalty)

    def _start(self, advice: PseudoBackbone | None) -> Solution:
        """Random values, biased by the advice. The default lets each choice propagate."""
        formula, random = self._formula, self._random
        uniform = random.integers(2, size=len(formula.fixed), dtype=np.uint8)
        values = formula.conform(advice.sample(random) if advice else uniform)
        if self._options.base != "auto":
            return self._crossover.evaluate(values)
        start = self._crossover.evaluate(propagated(formula, values, random))
        priors = bases.choose(formula, start)
        self._names, self._shares = list(priors), Shares(list(priors.values()))
        return start

    def _take_advice(self, best: Solution, advice: PseudoBackbone | None) -> Solution:
        for values in advice.best if advice else ():
            if not self._is_news(values):
                continue
            offered = self._crossover.evaluate(self._formula.conform(values))
            if self._options.crossover:
                best = self._crossover.offspring(offered, best)
            elif offered.penalty < best.penalty:
                best = offered
        return best

    def _is_news(self, values: Assignment) -> bool:
        digest = hash(values.tobytes())
        if digest in self._heard:
            return False
        self._heard.append(digest)
        return True

    def _slice(self, best: Solution, ticks: int) -> tuple[Solution, int]:
        choice = self._shares.next()
        name = self._names[choice]
        search = self._sweeps if name == bases.SWEEPS else self._search(name, best.values)
        before = search.ticks
        found = search.run(best, ticks)
        self._shares.record(choice, search.ticks - before, found.penalty < best.penalty)
        if isinstance(search, Search):
            self._pool.add(*search.optimum)
        return found, search.ticks - before

    def _search(self, name: str, start: Assignment) -> Search:
        if name not in self._searches:
            options, formula = self._options, self._formula
            walk = bases.WALKS[name](formula, start, int(self._random.integers(2**61)))
            crossover = self._crossover if options.crossover else None
            # Annealing has its own schedule, and random formulas do not decompose.
            loose = name == "anneal" or (options.base == "auto" and "probsat" in self._names)
            size = len(formula.active)
            self._searches[name] = Search(walk, size, crossover, options.alpha, not loose)
        return self._searches[name]

    def _is_enough(self, best: Solution, turn: Turn) -> bool:
        cost = self._formula.cost(best.penalty)
        within = cost is not None and turn.target_cost is not None and cost <= turn.target_cost
        return within or not best.penalty

    def _report(self, best: Solution, turn: Turn) -> None:
        cost = self._formula.cost(best.penalty)
        if not self._weighted or cost is None:
            return
        if all(known is None or cost < known for known in (self._reported, turn.best_cost)):
            self._reported = cost
            turn.improved(best.values)

    def _outcome(self, best: Solution, progress: bool) -> Outcome:
        status = Status.UNKNOWN
        if self._formula.cost(best.penalty) is not None:
            status = Status.OPTIMUM if self._weighted and not best.penalty else Status.SAT
        backbone = self._pool.backbone()
        for values in backbone.best if backbone else ():
            self._is_news(values)
        return Outcome(
            status,
            None if status is Status.UNKNOWN else best.values,
            backbone=backbone,
            stats=self._stats(best),
            progress=progress,
            exhausted=not best.penalty,
        )

    def _stats(self, best: Solution) -> Stats:
        busiest = self._names[self._shares.spent.index(max(self._shares.spent))]
        flips = sum(search.walk.flips for search in self._searches.values())
        stats: Stats = {"base": busiest, "flips": flips}
        cost = self._formula.cost(best.penalty)
        if self._weighted and cost is not None:
            stats["cost"] = cost
        else:
            stats["falsified"] = best.penalty // self._formula.hard_penalty
        if self._options.crossover:
            stats |= self._crossover.stats()
            if busiest in self._searches:
                stats["alpha"] = round(self._searches[busiest].alpha, 2)
        return stats
