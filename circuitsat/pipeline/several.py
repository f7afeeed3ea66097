"""The workspace of a design whose properties each get a verdict."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from circuitsat.check.answers import first_failures
from circuitsat.engines.interface import Engine, Outcome, Stats, Turn
from circuitsat.engines.verdicts import Verdicts
from circuitsat.model.arrays import FALSE, Array, IntArray, ints
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.facts import Facts
from circuitsat.pipeline.exchange import Exchange
from circuitsat.pipeline.following import following
from circuitsat.pipeline.groups import Group, Groups
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.messages import Cleared, Proved, Standing
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.sequential import workspace_of
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL, EngineSetup, Workspace
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.signatures import groups_by_cone
from circuitsat.transform.sequential.view import DesignView

_SHORTEST_SLICE = 0.01
_SET_UPS_AN_ALLOWANCE = 10


class SeveralWorkspace:
    """One reduction, one simulation and one unrolling serve all properties. The other engines get
    groups of them, as all do once one property is left. Each verdict is sent as it is found.
    """

    def __init__(self, job: Job, send: Callable[[object], None], seed: int) -> None:
        design = job.problem
        assert isinstance(design, Design)
        self.handoff = Handoff(job.request.recipe.pipeline.handoff)
        self.reductions = 0
        self._exchange = Exchange(self.handoff.enabled, send)
        self._send, self._seed, self._certifies = send, seed, job.request.proof
        self._numbers = np.array(job.properties, np.int64)
        self.view = restrict(replace(design, properties=design.properties[self._numbers]), None)
        count, bound = len(self._numbers), job.request.bound
        self._verdicts = Verdicts.none(count, bound, self._report, self._report_cleared)
        self._engines: dict[EngineSetup, Engine | None] = {}
        self._credits: defaultdict[EngineSetup, float] = defaultdict(float)

    def setup_effort(self, setup: EngineSetup) -> float:
        return SETUP_PER_LITERAL * len(self.view.design.circuit.fanins)

    def lift(self, answer: Answer) -> Answer:
        return answer

    def learn(self, news: object) -> None:
        if isinstance(news, Standing):
            verdicts = self._verdicts
            verdicts.is_open &= news.is_open
            verdicts.is_proved |= news.is_proved
            np.maximum(verdicts.cleared, news.cleared, out=verdicts.cleared)
        elif isinstance(news, Proved) and (reduction := self._exchange.hear(news)):
            self._reduce(reduction)

    def forget(self, setup: EngineSetup) -> None:
        if self._engines.pop(setup, None) is None:
            self.__dict__.pop("_groups", None)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        self._prove_constants()
        design, count = self.view.design, np.count_nonzero(self._verdicts.is_open)
        is_shared = count > 1 or (count == 1 and setup.spec.reduces)
        if setup not in self._engines and design.is_sequential and is_shared:
            engine = setup.spec.create_several(design, setup.options, setup.seed, self._verdicts)
            self._engines[setup] = engine
        if not is_shared or (engine := self._engines.get(setup)) is None:
            return self._run_on_groups(setup, turn)
        outcome = engine.run(None, turn)
        if isinstance(outcome.reduced, DesignView):
            self._exchange.publish(setup, outcome.reduced)
            self._reduce(outcome.reduced)
            self._prove_constants()
        return Outcome(stats=outcome.stats, progress=outcome.progress, exhausted=outcome.exhausted)

    @cached_property
    def _groups(self) -> Groups:
        return Groups(self._verdicts, partial(groups_by_cone, self.view.design))

    def _reduce(self, reduction: DesignView) -> None:
        self.view = self.view.then(reduction)
        self._engines = {**following(self._engines, reduction)}
        self.__dict__.pop("_groups", None)
        self.reductions += 1

    def _prove_constants(self) -> None:
        design = self.view.design
        if len(false := np.flatnonzero(self._verdicts.is_open & (design.properties == FALSE))):
            self._verdicts.prove(by_induction(design), false)

    def _run_on_groups(self, setup: EngineSetup, turn: Turn) -> Outcome:
        """In slices, since an engine does not say how much of one it has needed."""
        may_split = setup.spec.proves or not self.view.design.is_sequential
        stats: Stats = {}
        self._credits[setup] += turn.effort
        while (left := self._credits[setup]) > 0:
            group = self._groups.next(setup, may_split)
            if group is None:
                self._credits[setup] = 0.0
                return Outcome(stats=stats, exhausted=True)
            effort = min(max(group.spent / 2, _SHORTEST_SLICE), left)
            is_new, workspace = group.workspace is None, self._workspace_of(group)
            setting_up = is_new * workspace.setup_effort(setup)
            group.allowance = max(group.allowance, _SET_UPS_AN_ALLOWANCE * setting_up)
            is_last = np.count_nonzero(self._verdicts.is_open) == 1
            outcome = workspace.run(
                setup, replace(turn, effort=effort, exclusive=turn.exclusive and is_last)
            )
            self._settle(group, workspace, outcome)
            if outcome.exhausted:
                group.exhausted[setup] = workspace.reductions
            self._groups.charge(group, effort)
            self._credits[setup] -= effort + setting_up
            stats = outcome.stats
        return Outcome(stats=stats)

    def _workspace_of(self, group: Group) -> Workspace:
        verdicts, positions = self._verdicts, group.positions
        if group.workspace is None:
            view = restrict(self.view.design, positions.tolist())
            group.images, group.key = view.latch_images(), object()
            announce = partial(verdicts.clear, positions=positions)
            send = partial(self._publish, group.key, ints(np.append(FALSE, 2 + 2 * view.latches)))
            group.workspace = workspace_of(view, self.handoff.enabled, announce, self._seed, send)
        self._teach(group, group.workspace)
        unproved = positions[~verdicts.is_proved[positions]]
        group.workspace.learn(Cleared(int(verdicts.cleared[unproved].min())))
        return group.workspace

    def _publish(self, author: object, origins: IntArray, news: object) -> None:
        if isinstance(news, Proved) and isinstance(news.item, Facts):
            self._exchange.publish(author, news.item.mapped(origins))

    def _teach(self, group: Group, workspace: Workspace) -> None:
        """Only lemmas that hold for ever: the frames of one question lead another astray."""
        if facts := self._exchange.lemmas_for(group.key).lasting.mapped(group.images):
            workspace.learn(Proved(0, facts))

    def _settle(self, group: Group, workspace: Workspace, outcome: Outcome) -> None:
        is_wanted = self._certifies or outcome.has_solution
        answer = workspace.lift(Answer(outcome.status, outcome.evidence if is_wanted else None))
        if answer.trace is not None:
            reached = list(first_failures(self.view.design, answer.trace))
            self._verdicts.refute(answer.trace, np.array(reached or group.positions))
        elif answer.status == Status.UNSAT:
            self._verdicts.prove(answer.invariant, group.positions)

    def _report(self, answer: Answer) -> None:
        numbers = tuple(self._numbers[list(answer.properties)].tolist())
        evidence = answer.evidence if self._certifies or answer.has_solution else None
        self._send(self.view.lift_answer(Answer(answer.status, evidence, numbers)))
        self.reductions += len(self._verdicts.open) <= 1

    def _report_cleared(self, frame: int, positions: Array) -> None:
        self._send(Cleared(frame, tuple(self._numbers[positions].tolist())))
