"""One MiniSat that keeps what it learns, and the way to the pipeline when that is not enough."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from circuitsat.model.arrays import FALSE, TRUE, Assignment, IntArray, ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.evaluation import satisfies_all
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.conclusion import Conclusion, Core
from circuitsat.pipeline.coordinator import Controls
from circuitsat.pipeline.incremental.space import Clause, Space, Term, terms_of
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.runs import search
from circuitsat.sat.oracle import Oracle, propagations_in
from circuitsat.support.errors import InternalError, SolverError, WrongAnswerError

# A question gets so many calls. Between them the limits and Ctrl-C have their say.
_SLICES, _PROPAGATIONS_A_SLICE = 25, propagations_in(0.02)
# A call starts again from the first decision, so it must allow for all variables several times.
_LEAST_PASSES = 10


class _Clauses:
    """A flat table that grows."""

    def __init__(self, clauses: Sequence[Clause] = (), after: _Clauses | None = None) -> None:
        self.starts: array[int] = array("i", after.starts if after else [0])
        self.literals: array[int] = array("i", after.literals if after else ())
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Clause) -> None:
        self.literals.extend(clause)
        self.starts.append(len(self.literals))


class Question:
    """Each of the ``terms`` has one of the solver's ``literals``; they stand for ``clauses``.

    In an enumeration, the literal ``switch`` turns the ``blocking`` clauses on.
    """

    def __init__(
        self, space: Space, assume: object, timeout: float | None, cancelled: Callable[[], bool]
    ) -> None:
        self.started, self.timeout, self.cancelled = time.monotonic(), timeout, cancelled
        self.is_mapping = type(assume) is not list and isinstance(assume, Mapping)
        self.terms: list[Term] = [] if assume is None else terms_of(assume)
        self.literals: list[int] = []
        self.clauses: list[Clause] = []
        for term in self.terms:
            literal, clauses = space.assumption(term)
            self.literals.append(literal)
            self.clauses += clauses
        self.blocking: list[Clause] = []
        self.switch = TRUE

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def is_over(self) -> bool:
        return self.cancelled() or (self.timeout is not None and self.seconds() >= self.timeout)


class Questions:
    def __init__(self, instance: Instance, job: Job, *, is_whole: bool = False) -> None:
        self.space = _space_of(instance, job, is_whole)
        self._request = job.request._replace(bound=None, property=None)
        self._optimises = not isinstance(job.problem, Design) and job.problem.weights is not None
        self._oracle, self._added = Oracle(light=True), _Clauses()
        self._retired: list[int] = []
        """The switches of finished enumerations. One may end in any thread, by being dropped."""
        self.space.tell(self._oracle)

    def add_clause(self, literals: object) -> None:
        for clause in self.space.clauses(terms_of(literals)):
            self._added.add(clause)
            self._require([self.space.image(literal) for literal in clause])

    def answer(self, question: Question) -> Conclusion:
        return self._settle(question, self._optimises)[0]

    def models(self, question: Question, over: list[Any] | None) -> Iterator[dict[str | int, bool]]:
        """The time limit holds for each model."""
        keys, literals = self.space.chosen(over)
        for literal in literals.tolist():  # The solver must know a variable to give it a value.
            self.space.image(literal)
        question.switch = self.space.fresh()
        return (
            {key: bit for key, bit in zip(keys, bits, strict=True) if bit is not None}
            for bits in self._enumerate(question, literals)
        )

    def needed(self, question: Question) -> Core:
        """For assumptions that are known to have no model. It never starts workers."""
        return self._core(question) if self._ask(question) is False else self._all_of(question)

    def _enumerate(self, question: Question, literals: IntArray) -> Iterator[list[bool | None]]:
        try:
            while True:
                question.started = time.monotonic()
                result, values = self._settle(question, optimises=False)
                if result.status == Status.UNKNOWN:
                    raise SolverError("a limit was reached before all models were found")
                if values is None:
                    return
                bits, other = self.space.projected(values, literals)
                question.blocking.append(other)
                self._require([question.switch ^ 1, *map(self.space.image, other)])
                yield bits
        finally:
            self._retired.append(question.switch)

    def _settle(self, question: Question, optimises: bool) -> tuple[Conclusion, Assignment | None]:
        found = self._ask(question)
        if found is False:
            return self._result(self.space.refuted, question, "cdcl", self._core(question)), None
        known = self._judged(Status.SAT, self.space.read(self._oracle), question) if found else None
        if known and not optimises:
            return self._result(known[0], question, "cdcl"), known[1]
        run = self._escalate(question, optimises)
        answer, values = known or (Answer(properties=self.space.refuted.properties), None)
        if run.answer.assignment is not None:
            answer, values = self._judged(run.status, run.answer.assignment, question)
        elif run.status == Status.UNSAT:
            if known:
                raise InternalError(f"{run.engine} has refuted a question that has a model")
            answer = self.space.refuted
            self._require([literal ^ 1 for literal in (*question.literals, question.switch)])
        result = self._result(answer, question, run.engine or "cdcl", self._all_of(question))
        return replace(result, stages=run.stages, failures=run.failures), values

    def _ask(self, question: Question) -> bool | None:
        oracle = self._oracle
        self.space.tell(oracle)
        while self._retired:
            oracle.add_clause([self._retired.pop() ^ 1])
        if FALSE in question.literals:
            return False
        assumed = [x for x in (question.switch, *question.literals) if x != TRUE]
        budget = max(_PROPAGATIONS_A_SLICE, _LEAST_PASSES * oracle.num_variables)
        for _ in range(_SLICES):
            if question.is_over():
                break
            if (found := oracle.solve_briefly(assumed, budget)) is not None:
                return found
        return None

    def _escalate(self, question: Question, optimises: bool) -> Conclusion:
        if question.is_over():
            return Conclusion(self.space.instance, Answer())
        asked = _Clauses(question.clauses + question.blocking, after=self._added)
        problem = self.space.problem_with(Cnf(0, ints(asked.starts), ints(asked.literals)))
        if problem.weights is not None and not optimises:
            problem = problem.select(problem.hard)
        job = Job(problem, self._request._replace(timeout=question.timeout))
        return search(Instance(problem, "cnf"), job, Controls(question.started, question.cancelled))

    def _judged(
        self, status: Status, model: Assignment, question: Question
    ) -> tuple[Answer, Assignment]:
        try:
            answer, values = self.space.judged(status, model)
        except WrongAnswerError as error:
            raise InternalError(f"the solver gave a wrong answer: {error}") from None
        asked = _Clauses(question.clauses + question.blocking[-1:])
        if not all(satisfies_all(t.starts, t.literals, values) for t in (self._added, asked)):
            raise InternalError("the solver's model breaks an assumption or an added clause")
        return answer, values

    def _require(self, literals: Sequence[int]) -> None:
        self.space.tell(self._oracle)
        self._oracle.add_clause(literals)

    def _core(self, question: Question) -> Core:
        used = {FALSE} if FALSE in question.literals else set(self._oracle.core())
        pairs = zip(question.literals, question.terms, strict=True)
        first = {literal: term for literal, term in pairs if literal in used}
        return self.space.core(list(first.values()), question.is_mapping)

    def _all_of(self, question: Question) -> Core:
        return self.space.core(question.terms, question.is_mapping)

    def _result(
        self, answer: Answer, question: Question, engine: str, core: Core | None = None
    ) -> Conclusion:
        cleared = self.space.depth if answer is self.space.refuted else None
        credited = None if answer.status == Status.UNKNOWN else engine
        return Conclusion(self.space.instance, answer, question.seconds(), credited, cleared, core)


def core_of(instance: Instance, job: Job, assume: list[int] | dict[Any, bool]) -> Core:
    """For a job that a run has refuted under these assumptions."""
    design = job.problem
    is_unbounded = isinstance(design, Design) and design.is_sequential and job.request.bound is None
    if is_unbounded or (isinstance(design, Design) and job.is_liveness):
        return assume
    questions = Questions(instance, job)
    return questions.needed(Question(questions.space, assume, None, cancelled=bool))


def _space_of(instance: Instance, job: Job, is_whole: bool) -> Space:
    problem = job.problem
    if not isinstance(problem, Design):
        from circuitsat.pipeline.incremental.formulas import FormulaSpace

        return FormulaSpace(instance, problem)
    from circuitsat.pipeline.incremental.designs import DesignSpace

    return DesignSpace(instance, problem, job, is_whole)
