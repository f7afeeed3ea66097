"""The work of one worker: its stages, in rounds with growing budgets."""

from __future__ import annotations

from dataclasses import dataclass, replace

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.table import ENGINES
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.pipeline.handoff import describe
from circuitsat.pipeline.messages import Began, Best, Cleared, Ended, Failed
from circuitsat.pipeline.recipe import ProblemKind, Stage
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.sequential import workspace_of
from circuitsat.pipeline.workspace import CombinationalWorkspace, EngineSetup, Workspace
from circuitsat.support.errors import CircuitSatError, InternalError, UsageError
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.workers.pool import Link

# A stage's share doubles after a turn with progress and halves after one without, up to this.
_MOST_BOOST = 4.0
# Primes, so that no two of a run's seeds, workers and stages get the same random numbers.
_SEED_STRIDE, _WORKER_STRIDE = 1_000_003, 1_009


@dataclass(eq=False)
class ScheduledStage:
    position: int
    stage: Stage
    setup: EngineSetup | None = None
    credit: float = 0.0
    boost: float = 1.0
    started: bool = False
    exhausted_at: int | None = None
    """The workspace's ``reductions`` when it had nothing left to do."""
    dropped: bool = False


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
    return kind, workspace_of(view, handoff, announce, seed)


class Schedule:
    """No decision here reads a clock, so one worker alone always does the same."""

    def __init__(self, job: Job, worker: int, link: Link) -> None:
        self._job, self._request, self._link = job, job.request, link
        self._seed = (job.request.seed or 0) * _SEED_STRIDE + worker * _WORKER_STRIDE
        self._kind, self._workspace = _workspace(job, link, self._seed)
        stages = job.request.recipe.stages_for(self._kind, worker, job.request.jobs or 1)
        self._stages = [ScheduledStage(position, stage) for position, stage in enumerate(stages)]
        self._best_cost: int | None = None
        self._spent = 0.0

    def run(self) -> None:
        options = self._request.recipe.pipeline
        effort = options.first_round
        while live := self._live():
            if options.effort and self._spent >= options.effort:
                return
            due = [entry for entry in live if entry.stage.after <= self._spent] or live
            total = sum(entry.stage.share * entry.boost for entry in due)
            for entry in (entry for entry in due if not entry.dropped):
                entry.credit += effort * entry.stage.share * entry.boost / total
                alone = len(self._live()) == 1
                if self._take_turn(entry, alone, alone and not options.effort):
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

    def _take_turn(self, entry: ScheduledStage, alone: bool, exclusive: bool) -> bool:
        """Returns whether the job is decided. A costly stage saves up for its first turn."""
        setup, workspace = self._setup(entry), self._workspace
        if not (entry.started or alone or entry.credit >= workspace.setup_effort(setup)):
            return False
        turn = Turn(
            entry.credit,
            exclusive,
            self._best_cost,
            self._job.target_cost,
            lambda values: self._link.send(Answer(Status.SAT, values)),
            self._job.scratch,
            self._request.proof,
            self._request.bound,
        )
        self._spent += entry.credit
        entry.started, entry.credit = True, 0.0
        credited = setup.spec.variant_of or entry.stage.engine
        self._link.send(Began(entry.position, entry.stage.name, credited))
        try:
            received = workspace.handoff.advice_for(setup)
            outcome = workspace.run(setup, turn)
        except Exception as error:
            entry.dropped = True
            self._link.send(_failure(error))
            return False
        passed = outcome.backbone if workspace.handoff.enabled and not alone else None
        stats = outcome.stats | describe("received", received) | describe("passed", passed)
        return self._settle(entry, replace(outcome, stats=stats)) or self._hear_news()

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
        entry.boost = min(max(entry.boost * (2 if outcome.progress else 0.5), 1.0), _MOST_BOOST)
        if outcome.exhausted:
            entry.exhausted_at = self._workspace.reductions
        is_offer = self._kind == "weighted" and answer.status == Status.SAT
        return answer.status != Status.UNKNOWN and not is_offer

    def _hear_news(self) -> bool:
        """Returns whether the bound is cleared."""
        bound, is_cleared = self._request.bound, False
        for news in self._link.news():
            self._workspace.learn(news)
            if isinstance(news, Best):
                self._best_cost = news.cost
            is_cleared |= isinstance(news, Cleared) and bound is not None and news.frame >= bound
        return is_cleared
