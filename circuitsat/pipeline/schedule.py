"""The work of one worker: its stages, in rounds with growing budgets."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.table import ENGINES
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.pipeline.handoff import describe
from circuitsat.pipeline.messages import Began, Best, Cleared, Ended, Failed
from circuitsat.pipeline.pace import Pace
from circuitsat.pipeline.recipe import ProblemKind, Stage
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.sequential import workspace_of
from circuitsat.pipeline.workspace import CombinationalWorkspace, EngineSetup, Workspace
from circuitsat.support.errors import CircuitSatError, InternalError, UsageError
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.workers.machine import resident_megabytes
from circuitsat.workers.memory import give_memory_back
from circuitsat.workers.pool import Crowded, Link

# The share of its worker's memory from which a stage is to blame.
_WORTH_FREEING = 0.1
# Primes, so that no two of a run's seeds, workers and stages get the same random numbers.
_SEED_STRIDE, _WORKER_STRIDE = 1_000_003, 1_009


@dataclass(eq=False)
class ScheduledStage:
    position: int
    stage: Stage
    pace: Pace
    setup: EngineSetup | None = None
    credit: float = 0.0
    started: bool = False
    exhausted_at: int | None = None
    """The workspace's ``reductions`` when it had nothing left to do."""
    dropped: bool = False
    megabytes: float = 0.0
    """By how much the worker has grown in its turns."""
    is_restarted: bool = False

    @property
    def weight(self) -> float:
        return self.stage.share * self.pace.factor


def work(job: Job, worker: int, link: Link) -> None:
    """A worker's task: run until there is a verdict or nothing left to try."""
    try:
        Schedule(job, worker, link).run()
    except Exception as error:
        link.send(_failure(error))


def _failure(error: Exception) -> Failed:
    text = " ".join(str(error).split())
    if not isinstance(error, CircuitSatError):
        text = (
            "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {text}"
        )
    return Failed(text, error if isinstance(error, UsageError | InternalError) else None)


def _workspace(job: Job, link: Link, seed: int) -> tuple[ProblemKind, Workspace]:
    def announce(frame: int) -> None:
        link.send(Cleared(frame))

    problem, handoff = job.problem, job.request.recipe.pipeline.handoff
    if not isinstance(problem, Design):
        plain: ProblemKind = "hybrid" if isinstance(problem, Hybrid) else "cnf"
        return plain if problem.weights is None else "weighted", CombinationalWorkspace(
            problem, handoff
        )
    if job.is_liveness:
        from circuitsat.pipeline.liveness import LivenessWorkspace

        return "liveness", LivenessWorkspace(job, announce, seed)
    if job.request.all_properties:
        from circuitsat.pipeline.several import SeveralWorkspace

        several = SeveralWorkspace(job, link.send, seed)
        return "sequential" if several.view.design.is_sequential else "circuit", several
    view = restrict(problem, job.properties)
    kind: ProblemKind = "sequential" if view.design.is_sequential else "circuit"
    return kind, workspace_of(view, handoff, announce, seed, link.send)


def _stages_of(job: Job, kind: ProblemKind, worker: int) -> list[Stage]:
    """With the hand-off one worker reduces a design for all: the second, if it can."""
    recipe, jobs = job.request.recipe, job.request.jobs or 1
    stages = recipe.stages_for(kind, worker, jobs)
    if kind != "sequential" or not recipe.pipeline.handoff:
        return stages
    for other in sorted(range(jobs), key=lambda number: number != 1):
        if any(ENGINES[stage.engine].reduces for stage in recipe.stages_for(kind, other, jobs)):
            break
    return [stage for stage in stages if other == worker or not ENGINES[stage.engine].reduces]


class Schedule:
    """No decision here reads a clock, so one worker with enough memory always does the same."""

    def __init__(self, job: Job, worker: int, link: Link) -> None:
        self._job, self._request, self._link = job, job.request, link
        self._seed = (job.request.seed or 0) * _SEED_STRIDE + worker * _WORKER_STRIDE
        self._kind, self._workspace = _workspace(job, link, self._seed)
        stages = _stages_of(job, self._kind, worker)
        is_design = self._kind in ("sequential", "liveness")
        self._stages = [
            ScheduledStage(
                position, stage, Pace(ENGINES[stage.engine].milestones if is_design else ())
            )
            for position, stage in enumerate(stages)
            if position not in job.left_out
        ]
        self._best_cost: int | None = None
        self._spent = 0.0

    def run(self) -> None:
        options = self._request.recipe.pipeline
        effort = options.first_round
        # A worker that starts late or again must follow the reductions before it makes its own.
        if self._kind == "sequential" and self._hear_news():
            return
        while live := self._live():
            if options.effort and self._spent >= options.effort:
                return
            due = [entry for entry in live if entry.stage.after <= self._spent] or live
            total = sum(entry.weight for entry in due)
            for entry in (entry for entry in due if not entry.dropped):
                entry.credit += effort * entry.weight / total
                alone = len(self._live()) == 1
                if self._spend(entry, alone, alone and not options.effort):
                    return
            effort = min(effort * options.growth, max(options.longest_round, options.first_round))

    def _live(self) -> list[ScheduledStage]:
        now = self._workspace.reductions
        return [entry for entry in self._stages if not entry.dropped and entry.exhausted_at != now]

    def _setup(self, entry: ScheduledStage) -> EngineSetup:
        if entry.setup is None:
            options = self._request.recipe.options_of(entry.stage)
            seed = (self._seed + entry.position) % 2**63
            entry.setup = EngineSetup(ENGINES[entry.stage.engine], options, seed)
        return entry.setup

    def _spend(self, entry: ScheduledStage, alone: bool, exclusive: bool) -> bool:
        """Returns whether the job is decided. A costly stage saves up for its first turn."""
        setup = self._setup(entry)
        if not (entry.started or alone or entry.credit >= self._workspace.setup_effort(setup)):
            return False
        has_peers = self._kind == "sequential" and self._request.jobs != 1
        longest = setup.spec.longest_turn if has_peers else math.inf
        while entry.credit > 0 and entry in self._live():
            before = resident_megabytes(os.getpid())
            if self._take_turn(entry, min(entry.credit, longest), alone, exclusive):
                return True
            entry.megabytes += resident_megabytes(os.getpid()) - before
            if self._hear_news():
                return True
        entry.credit = 0.0
        return False

    def _take_turn(
        self, entry: ScheduledStage, effort: float, alone: bool, exclusive: bool
    ) -> bool:
        setup, workspace = self._setup(entry), self._workspace
        turn = Turn(
            effort,
            exclusive,
            self._best_cost,
            self._job.target_cost,
            lambda values: self._link.send(Answer(Status.SAT, values)),
            self._job.scratch,
            self._request.proof,
            self._request.bound,
        )
        self._spent += effort
        entry.started, entry.credit = True, entry.credit - effort
        self._begin(entry)
        try:
            received = workspace.handoff.advice_for(setup)
            outcome = workspace.run(setup, turn)
        except Exception as error:
            entry.dropped = True
            self._link.send(_failure(error))
            return False
        entry.pace.record(effort, outcome)
        passed = outcome.backbone if workspace.handoff.enabled and not alone else None
        stats = outcome.stats | describe("received", received) | describe("passed", passed)
        return self._settle(entry, replace(outcome, stats=stats))

    def _begin(self, entry: ScheduledStage) -> None:
        credited = ENGINES[entry.stage.engine].variant_of or entry.stage.engine
        self._link.send(Began(entry.position, entry.stage.name, credited))

    def _shrink(self) -> None:
        """The stage that has grown most starts afresh, and the second time it stops."""
        entry = max(self._stages, key=lambda entry: entry.megabytes)
        if entry.setup and entry.megabytes > _WORTH_FREEING * resident_megabytes(os.getpid()):
            self._workspace.forget(entry.setup)
            give_memory_back()
            entry.dropped |= entry.is_restarted
            entry.setup = replace(entry.setup, seed=entry.setup.seed + _WORKER_STRIDE // 2)
            entry.megabytes, entry.is_restarted = 0.0, True
            self._begin(entry)
            stats: Stats = {"out_of_memory": "stopped" if entry.dropped else "restarted"}
            self._link.send(Ended(stats, entry.dropped, Answer()))

    def _settle(self, entry: ScheduledStage, outcome: Outcome) -> bool:
        is_wanted = self._request.proof or outcome.has_solution
        answer = self._workspace.lift(
            Answer(outcome.status, outcome.evidence if is_wanted else None)
        )
        if answer.status == Status.UNSAT and self._request.proof and answer.evidence is None:
            # There is no solution to look for, and only a stage with evidence can say so.
            for other in self._stages:
                other.dropped |= not ENGINES[other.stage.engine].proves
            answer, outcome = Answer(), replace(outcome, exhausted=True)
        self._link.send(Ended(outcome.stats, outcome.exhausted, answer))
        if outcome.exhausted:
            entry.exhausted_at = self._workspace.reductions
        is_offer = self._kind == "weighted" and answer.status == Status.SAT
        return answer.status != Status.UNKNOWN and not is_offer

    def _hear_news(self) -> bool:
        """Returns whether the bound is cleared."""
        bound, is_cleared = self._request.bound, False
        for news in self._link.news():
            self._workspace.learn(news)
            if isinstance(news, Crowded):
                self._shrink()
            if isinstance(news, Best):
                self._best_cost = news.cost
            is_cleared |= isinstance(news, Cleared) and bound is not None and news.frame >= bound
        return is_cleared
