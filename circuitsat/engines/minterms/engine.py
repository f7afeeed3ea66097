"""Builds the blocks, runs a search over them, and trades advice. The options say which."""

from dataclasses import replace

import numpy as np

from circuitsat.engines.interface import Engine, Outcome, Stats, Turn
from circuitsat.engines.minterms.searches import MintermSearch, draw, search_for
from circuitsat.engines.options import BlockOptions, CmcfOptions, GforceOptions
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import OptimaPool, PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.transform.blocks.reduction import blocks_of, equal_literals, reduce_problem
from circuitsat.transform.lowerings.discrete import in_own_form
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

WORK_PER_SECOND = 280_000_000
_SAMPLES_PER_TURN = 4
# A reduction restarts every engine, so it has to remove this share of the variables.
_SMALLEST_REDUCTION = 0.02


class Propagation:
    """Builds the blocks. As an engine, it reports what their propagation learnt, once."""

    def __init__(self, problem: Circuit | Cnf, options: BlockOptions) -> None:
        self._problem = problem
        split = options.split or options.partition == "consecutive"
        self.view = blocks_of(problem, options.partition, split=split)
        blocks = self.view.representation
        equal = equal_literals(self.view, problem.num_variables)[1:]
        fixed = int(np.count_nonzero(equal <= 1))
        self._learnt = int(np.count_nonzero(equal >> 1 != np.arange(1, len(equal) + 1)))
        self.stats: Stats = {
            "blocks": blocks.num_blocks,
            "fixed": fixed,
            "equivalent": self._learnt - fixed,
            "log10_space": round(max(blocks.search_space, 0.0), 1),
        }

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        blocks, variables = self.view.representation, self._problem.num_variables
        if blocks.is_refuted:
            return Outcome(Status.UNSAT, stats=self.stats)
        if not blocks.num_blocks:
            model = self.view.lift(np.zeros(blocks.num_variables + 1, np.uint8))
            return Outcome(Status.SAT, model, stats=self.stats)
        outcome = Outcome(stats=self.stats, exhausted=True)
        if self._learnt < _SMALLEST_REDUCTION * variables:
            return outcome
        reduced = reduce_problem(self._problem, self.view)
        is_smaller = reduced.representation.num_variables <= (1 - _SMALLEST_REDUCTION) * variables
        return replace(outcome, reduced=reduced if is_smaller else None)


class MintermEngine:
    def __init__(
        self, problem: Circuit | Cnf, options: CmcfOptions | GforceOptions, seed: int
    ) -> None:
        self._propagation = Propagation(problem, options)
        self._view = self._propagation.view
        self._options, self._seed = options, seed
        self._search: MintermSearch | None = None
        self._optima = OptimaPool()
        self._fewest_violated = self._view.representation.num_blocks + 1

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        learnt = Outcome()
        if self._search is None:
            learnt = self._propagation.run(advice, turn) if not turn.exclusive else learnt
            if self._view.representation.is_refuted or learnt.status != Status.UNKNOWN:
                return self._propagation.run(advice, turn)
            self._search = search_for(self._view.representation, self._options, self._seed)
            self._search.start_from(draw(self._search.votes, None))
        if advice is not None:
            self._take(self._search, self._view.push_advice(advice))
        outcome = self._advance(self._search, int(turn.effort * WORK_PER_SECOND))
        reduced = learnt.reduced if outcome.status == Status.UNKNOWN else None
        return replace(outcome, reduced=reduced)

    def _take(self, search: MintermSearch, advice: PseudoBackbone) -> None:
        """Move to an advised assignment if it is better than any so far."""
        search.advice = advice
        for values in advice.best or (draw(search.votes, advice),):
            violated = self._violated(values)
            if violated < self._fewest_violated:
                self._fewest_violated = violated
                search.start_from(values)

    def _advance(self, search: MintermSearch, work: int) -> Outcome:
        before = self._fewest_violated
        for _ in range(_SAMPLES_PER_TURN):
            search.run(work // _SAMPLES_PER_TURN + 1)
            if search.is_refuted:
                return Outcome(Status.UNSAT, stats=self._stats(search))
            values = search.votes.majority()
            violated = self._violated(values)
            self._fewest_violated = min(self._fewest_violated, violated)
            if not violated:
                return Outcome(Status.SAT, self._view.lift(values), stats=self._stats(search))
            self._optima.add(violated, self._view.lift(values))
        backbone, progress = self._optima.backbone(), self._fewest_violated < before
        return Outcome(backbone=backbone, stats=self._stats(search), progress=progress)

    def _violated(self, values: Assignment) -> int:
        return int(np.count_nonzero(self._view.representation.violated(values)))

    def _stats(self, search: MintermSearch) -> Stats:
        work: Stats = {"moves": search.votes.moves, "evaluations": search.votes.evaluations}
        return self._propagation.stats | work | {"fewest_violated": self._fewest_violated}


def lower(source: Source, _: BlockOptions) -> View[Circuit | Cnf]:
    return in_own_form(source)


def create(problem: Circuit | Cnf, options: BlockOptions, seed: int) -> Engine:
    if isinstance(options, CmcfOptions | GforceOptions):
        return MintermEngine(problem, options, seed)
    return Propagation(problem, options)
