"""The work of one worker: its stages, in rounds with growing budgets."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from circuitsat.engines._interface import Outcome, Stats, Turn
from circuitsat.engines._registry import engine
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.model.errors import CircuitSatError, UsageError
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.result import Status
from circuitsat.pipeline.messages import Began, Done, Ended, Failed, Job, Knowledge, Link, Verdict
from circuitsat.pipeline.recipe import Stage
from circuitsat.pipeline.tracks import CombinationalTrack, Slot, Track, plain_model
from circuitsat.pipeline.windows import SequentialTrack
from circuitsat.transform.restrict import goal_circuit, restrict, single_frame

_MOST_BOOST = 4.0
_BACKBONE_AGREEMENT = 0.7


@dataclass(eq=False)
class Account:
    """A stage's standing with the scheduler."""

    position: int
    stage: Stage
    slot: Slot | None = None
    credit: float = 0.0
    boost: float = 1.0
    started: bool = False
    exhausted_in: int | None = None
    """The epoch of the problem on which it has nothing left to do."""
    failed: bool = False


def work(job: Job, worker: int, link: Link) -> None:
    """Run until there is a verdict or nothing left to try."""
    try:
        Chain(job, worker, link).run()
    except Exception as error:
        link.send(Failed(_reason(error), isinstance(error, UsageError)))
    link.send(Done())


def _reason(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    text = " ".join(str(error).split())
    return text if isinstance(error, CircuitSatError) else f"{type(error).__name__}: {text}"


def _make_track(job: Job, link: Link, seed: int) -> tuple[str, Track]:
    problem, handoff = job.problem, job.recipe.pipeline.handoff
    if not isinstance(problem, Design):
        plain = "hybrid" if isinstance(problem, Hybrid) else "cnf"
        track = CombinationalTrack(problem, handoff, plain_model)
        return plain if problem.weights is None else "weighted", track
    view = restrict(problem, job.properties)
    if view.design.is_sequential:
        return "sequential", SequentialTrack(view, handoff, link, seed)

    def express(values: Assignment) -> Verdict:
        return Verdict(Status.SAT, trace=view.lift(single_frame(view.design, values)))

    return "circuit", CombinationalTrack(goal_circuit(view.design), handoff, express)


class Chain:
    """No decision here reads a clock, so one worker alone always does the same."""

    def __init__(self, job: Job, worker: int, link: Link) -> None:
        self._job = job
        self._link = link
        self._seed = job.seed * 1_000_003 + worker * 1_009
        kind, self._track = _make_track(job, link, self._seed)
        self._weighted = kind == "weighted"
        stages = job.recipe.stages_for(kind, worker, job.jobs)
        self._accounts = [Account(position, stage) for position, stage in enumerate(stages)]
        self._knowledge = Knowledge()
        self._spent = 0.0

    def run(self) -> None:
        options = self._job.recipe.pipeline
        effort = options.first_round
        while live := self._live():
            if options.effort and self._spent >= options.effort:
                return
            due = [account for account in live if account.stage.after <= self._spent] or live
            total = sum(account.stage.share * account.boost for account in due)
            for account in (account for account in due if account in self._accounts):
                account.credit += effort * account.stage.share * account.boost / total
                alone = len(self._live()) == 1
                if self._take_turn(account, alone, alone and not options.effort):
                    return
            effort = min(effort * options.growth, max(options.longest_round, options.first_round))

    def _live(self) -> list[Account]:
        epoch = self._track.epoch
        return [a for a in self._accounts if not a.failed and a.exhausted_in != epoch]

    def _slot(self, account: Account) -> Slot:
        if account.slot is None:
            recipe, stage = self._job.recipe, account.stage
            seed = (self._seed + account.position) % 2**63
            if stage.proves:
                from circuitsat.engines.cdcl.prover import PROVER

                account.slot = Slot(PROVER, recipe.proof, seed)
            else:
                account.slot = Slot(engine(stage.engine), recipe.options_of(stage), seed)
        return account.slot

    def _take_turn(self, account: Account, alone: bool, exclusive: bool) -> bool:
        """Returns whether the job is decided. A costly stage saves up for its first turn."""
        slot = self._slot(account)
        if not (account.started or alone or account.credit >= self._track.setup_effort(slot)):
            return False
        turn = Turn(
            account.credit,
            exclusive,
            self._knowledge.best_cost,
            self._job.target_cost,
            lambda values: self._link.send(plain_model(values)),
            self._job.bound,
        )
        self._spent += account.credit
        account.started, account.credit = True, 0.0
        self._link.send(Began(account.position, account.stage.name, account.stage.engine))
        try:
            received = self._track.advice_for(slot)
            outcome = self._track.run(slot, turn)
        except Exception as error:
            account.failed = True
            self._link.send(Failed(_reason(error), isinstance(error, UsageError)))
            return False
        passed = outcome.backbone if self._track.handoff and not alone else None
        stats = outcome.stats | _describe("received", received) | _describe("passed", passed)
        return self._settle(account, replace(outcome, stats=stats))

    def _settle(self, account: Account, outcome: Outcome) -> bool:
        if outcome.status == Status.UNSAT and self._job.recipe.proof and not account.stage.proves:
            # There is no model to look for, and only the prover can say so.
            self._accounts = [other for other in self._accounts if other.stage.proves]
            outcome = replace(outcome, exhausted=True)
        elif outcome.status != Status.UNKNOWN:
            self._link.send(self._track.verdict(outcome)._replace(stats=outcome.stats))
            if not (self._weighted and outcome.status == Status.SAT):
                return True
        boost = account.boost * (2 if outcome.progress else 0.5)
        account.boost = min(max(boost, 1.0), _MOST_BOOST)
        if outcome.exhausted:
            account.exhausted_in = self._track.epoch
        self._link.send(Ended(outcome.stats, outcome.exhausted))
        self._knowledge = self._link.receive()
        self._track.learn(self._knowledge)
        return self._job.bound is not None and self._knowledge.cleared >= self._job.bound


def _describe(direction: str, backbone: PseudoBackbone | None) -> Stats:
    """How many confident literals and whole assignments a hand-off holds."""
    if backbone is None:
        return {}
    confident = np.abs(backbone.probability[1:] - 0.5) >= _BACKBONE_AGREEMENT - 0.5
    return {
        f"{direction}_literals": int(np.count_nonzero(confident)),
        f"{direction}_assignments": len(backbone.best),
    }
