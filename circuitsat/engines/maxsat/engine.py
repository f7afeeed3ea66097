"""Finds a first model, then closes the gap from both ends, a budgeted turn at a time."""

from collections.abc import Iterator

from circuitsat.engines.hints import HintedAttempts
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.maxsat.cores import CoreSearch
from circuitsat.engines.maxsat.exchange import ExchangeSearch
from circuitsat.engines.maxsat.objective import Incumbent, Objective
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.sat.oracle import Oracle

_REPORT_EVERY = 0.03
_MANY_CORES = 500
_SHARE_WHEN_FAR = 0.005
# A turn that closes the gap by more than one part in this many promises a proof.
_PROMISING_PARTS = 4
_HEAD_START = 0.02
"""Many formulas are proved within this effort, before a second oracle is worth its set-up."""


class ExactMaxSat:
    """An ``Engine`` for a weighted formula. All costs are Python integers, so none overflows."""

    def __init__(self, cnf: Cnf, seed: int, hint_share: float = 0.0) -> None:
        self._hints, self._hint_share = HintedAttempts(0.5, seed), hint_share
        self._cnf, self._seed = cnf, seed
        self._incumbent = Incumbent(cnf)
        self._oracle = Oracle(seed)
        self._oracle.add(self._incumbent.hard)
        self._cores: CoreSearch | None = None
        self._exchange: ExchangeSearch | None = None
        self._steps = self._optimise()
        self._reported: int | None = None
        self._exchange_gain_at = 0.0
        self._budget = self._effort
        self._heaviest = 0 if cnf.weights is None else int(cnf.weights.max(initial=0))
        self._gained = False

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        incumbent = self._incumbent
        self._budget += turn.effort * (_SHARE_WHEN_FAR if self._is_far(turn) else 1)
        bound = self._lower_bound
        for values in advice.best if advice else ():
            incumbent.offer(values)
        if advice and advice.best and self._hint_share:
            self._repair(advice.best[0], turn.effort)
        cost = incumbent.cost
        incumbent.outside_cost = turn.best_cost
        if cost is None:
            feasible = self._oracle.solve_until(self._oracle.effort + turn.effort)
            if not feasible:
                status = Status.UNKNOWN if feasible is None else Status.UNSAT
                return Outcome(status, stats=self._stats(), exhausted=feasible is False)
            incumbent.offer(self._oracle.model())
        self._report(turn)
        reported_at = self._effort
        while self._effort < self._budget and not self._is_over(turn):
            next(self._steps, None)
            if self._effort > reported_at + _REPORT_EVERY:
                self._report(turn)
                reported_at = self._effort
        if self._misses_target(turn):
            return Outcome(Status.UNSAT, stats=self._stats(), exhausted=True)
        self._gained = self._report(turn)
        is_better = incumbent.cost != cost
        progress = self._gained or is_better or self._closed_gap(bound)
        assert incumbent.values is not None
        proved = incumbent.cost == self._lower_bound
        backbone = PseudoBackbone.from_optima([incumbent.values]) if is_better else None
        status = Status.OPTIMUM if proved else Status.SAT
        model, stats = incumbent.values, self._stats()
        return Outcome(
            status, model, backbone=backbone, stats=stats, progress=progress, exhausted=proved
        )

    def _repair(self, values: Assignment, effort: float) -> None:
        """Looks for a model near an assignment that is none, by taking that for the phases."""
        hard = self._incumbent.hard
        self._hints.earn(self._hint_share * effort)
        if self._hints.can_afford(len(hard.literals)) and hard.cost(values) is None:
            model = self._hints.attempt(hard, PseudoBackbone.from_optima([values]))[1]
            if model is not None:
                self._incumbent.offer(model)

    def _optimise(self) -> Iterator[None]:
        objective = Objective(self._cnf)
        self._cores = cores = CoreSearch(objective, self._incumbent, self._oracle)
        exchanges: Iterator[None] | None = None
        for _ in cores.steps():
            yield
            while self._exchange_is_due(cores):
                if exchanges is None:
                    self._exchange = ExchangeSearch(objective, self._incumbent, self._seed)
                    exchanges = self._exchange.steps()
                cost = self._incumbent.cost
                next(exchanges, None)
                if self._incumbent.cost != cost:
                    self._exchange_gain_at = cores.effort
                yield

    def _exchange_is_due(self, cores: CoreSearch) -> bool:
        """It gets as much work as the cores while it gains, and then ever less."""
        if cores.effort < _HEAD_START:
            return False
        earned = min(cores.effort, 2 * self._exchange_gain_at + cores.effort / 5)
        return (self._exchange.effort if self._exchange else 0) < earned

    @property
    def _effort(self) -> float:
        bounding = self._cores.effort if self._cores else self._oracle.effort
        return bounding + self._incumbent.effort + (self._exchange.effort if self._exchange else 0)

    @property
    def _lower_bound(self) -> int:
        return self._cores.lower_bound if self._cores else self._cnf.offset

    def _is_far(self, turn: Turn) -> bool:
        """Whether other engines find the models, and a proof needs too many cores to expect."""
        if turn.exclusive or turn.best_cost is None or self._gained:
            return False
        return turn.best_cost - self._lower_bound > _MANY_CORES * self._heaviest

    def _is_over(self, turn: Turn) -> bool:
        assert self._incumbent.cost is not None
        targets = (self._lower_bound, turn.target_cost)
        is_enough = any(cost is not None and self._incumbent.cost <= cost for cost in targets)
        return is_enough or self._misses_target(turn)

    def _misses_target(self, turn: Turn) -> bool:
        return turn.target_cost is not None and self._lower_bound > turn.target_cost

    def _closed_gap(self, earlier_bound: int) -> bool:
        assert self._incumbent.cost is not None
        gain, gap = self._lower_bound - earlier_bound, self._incumbent.cost - earlier_bound
        return _PROMISING_PARTS * gain > gap

    def _report(self, turn: Turn) -> bool:
        values, cost = self._incumbent.values, self._incumbent.cost
        assert values is not None
        assert cost is not None
        if any(known is not None and cost >= known for known in (self._reported, turn.best_cost)):
            return False
        self._reported = cost
        turn.improved(values)
        return True

    def _stats(self) -> Stats:
        stats: Stats = {"conflicts": self._oracle.conflicts, "lower_bound": self._lower_bound}
        stats["cores"] = self._cores.cores if self._cores else 0
        if self._incumbent.cost is not None:
            stats["cost"] = self._incumbent.cost
        return stats
