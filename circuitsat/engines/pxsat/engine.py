"""The engine: turns effort into ticks, trades advice, and reports what the portfolio finds."""

import zlib
from collections import deque

import numpy as np

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.options import PxsatOptions
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.portfolio import Portfolio
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.transform.lowerings.discrete import as_circuit, as_cnf
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

_TICKS_PER_SECOND = 330e6
_CACHED_LITERALS = 300_000
"""Beyond about this size a formula outgrows the caches, and a tick takes longer."""
_SLICE = 2_000_000
_REPORT_EVERY = 0.03
_CUT_SIZE = 5
_MOST_MAPPED = 1_000_000
_MOST_GROWTH = 1.25


class Pxsat:
    def __init__(self, cnf: Cnf, options: PxsatOptions, seed: int) -> None:
        self._options, self._seed = options, seed
        self._weighted = cnf.weights is not None
        self._formula = Formula(cnf)
        self._portfolio: Portfolio | None = None
        self._reported: int | None = None
        self._heard: deque[int] = deque(maxlen=32)
        size = len(self._formula.literals)
        self._rate = _TICKS_PER_SECOND / min(max(size / _CACHED_LITERALS, 1) ** 0.5, 5)
        self._slice = max(_SLICE, 8 * cnf.num_variables)
        self._report_every = max(_REPORT_EVERY * self._rate, 16 * size)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        if self._formula.is_refuted:
            return Outcome(Status.UNSAT, exhausted=True)
        if self._portfolio is None:
            self._portfolio = Portfolio(self._formula, self._options, self._seed, advice)
        portfolio = self._portfolio
        for values in advice.best if advice else ():
            if self._is_news(values):
                portfolio.take(values)
        before = portfolio.best.penalty
        left = int(min(turn.effort * self._rate, 2**61))
        unreported = 0
        while left > 0 and not self._is_enough(portfolio, turn):
            spent = portfolio.run(min(left, self._slice))
            left -= spent
            unreported += spent
            if unreported > self._report_every:
                self._report(portfolio, turn)
                unreported = 0
        self._report(portfolio, turn)
        return self._outcome(portfolio, progress=portfolio.best.penalty < before)

    def _is_news(self, values: Assignment) -> bool:
        digest = zlib.crc32(values.tobytes())
        if digest in self._heard:
            return False
        self._heard.append(digest)
        return True

    def _is_enough(self, portfolio: Portfolio, turn: Turn) -> bool:
        cost = self._formula.cost(portfolio.best.penalty)
        within = cost is not None and turn.target_cost is not None and cost <= turn.target_cost
        return within or not portfolio.best.penalty

    def _report(self, portfolio: Portfolio, turn: Turn) -> None:
        cost = self._formula.cost(portfolio.best.penalty)
        if not self._weighted or cost is None:
            return
        if all(known is None or cost < known for known in (self._reported, turn.best_cost)):
            self._reported = cost
            turn.improved(portfolio.best.values)

    def _outcome(self, portfolio: Portfolio, progress: bool) -> Outcome:
        """With no penalty, only costs that unit propagation forces are left: that is optimal."""
        best, stats = portfolio.best, portfolio.stats()
        cost = self._formula.cost(best.penalty)
        status = Status.UNKNOWN
        if cost is not None:
            status = Status.OPTIMUM if self._weighted and not best.penalty else Status.SAT
        if self._weighted and cost is not None:
            stats["cost"] = cost
        else:
            stats["falsified"] = best.penalty // self._formula.hard_penalty
        portfolio.pool.add(*best)
        backbone = portfolio.pool.backbone()
        for values in backbone.best if backbone else ():
            self._is_news(values)
        model, is_done = None if cost is None else best.values, not best.penalty
        return Outcome(
            status, model, backbone=backbone, stats=stats, progress=progress, exhausted=is_done
        )


def lower(source: Source, options: PxsatOptions) -> View[Cnf]:
    """Clauses over cuts of the problem's gates, if that saves variables and adds few literals.

    A flip then crosses several gates at once. A named base or a weighted formula gets plain ones.
    """
    plain = source.view(as_cnf)
    cnf = plain.representation
    is_affordable = 0 < len(cnf.literals) <= _MOST_MAPPED
    if options.base != "auto" or cnf.weights is not None or not is_affordable:
        return plain
    if not np.ptp(np.diff(cnf.starts)):  # Gates give clauses of several lengths.
        return plain
    from circuitsat.transform.cnf.mapping.frame import mapped_cnf

    circuit = source.view(as_circuit)
    mapped = circuit.then(mapped_cnf(circuit.representation, _CUT_SIZE))
    smaller = mapped.representation.num_variables < cnf.num_variables
    grown = len(mapped.representation.literals) > _MOST_GROWTH * len(cnf.literals)
    return mapped if smaller and not grown else plain


create = Pxsat
