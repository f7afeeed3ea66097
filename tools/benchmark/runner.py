"""Carries out one run: prepares the input, times the solver, and checks what it printed."""

from __future__ import annotations

import shlex
import signal
import sys
import tempfile
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tools.benchmark import NotApplicableError
from tools.benchmark.claims import Claim, circuitsat_claim, peer_claim
from tools.benchmark.processes import Finished, Launcher
from tools.benchmark.records import Measurement
from tools.benchmark.solvers import ABC_SCRIPTS, INPUTS, Solver, abc_command, fill
from tools.benchmark.suites import Case, Question

CIRCUITSAT = (sys.executable, "-m", "circuitsat")
EXIT_CODES = {"sat": 10, "unsat": 20, "optimum": 30, "bounded": 0, "unknown": 0}
BAD_USAGE = 2
MAP = "small.map"
TALLY_SECONDS = 3.0
"""ABC counts the properties that it has decided only if it stops by itself."""
UNTIMED_LIMIT = 600.0
"""Seconds for a conversion by ABC or an outside checker."""

# ABC reads an uninitialised latch as 0 and a constraint as one more property unless told.
ABC_FOLD = "read_aiger plain.aig; logic; undc; strash; zero; fold; write_aiger folded.aig"


@dataclass(frozen=True)
class Task:
    case: Case
    solver: Solver
    seed: int
    limit: float

    def blank_record(self) -> Measurement:
        case, solver = self.case, self.solver
        return Measurement(
            suite=case.suite,
            file=str(case.path),
            options=shlex.join(case.options),
            solver=solver.name,
            command=solver.preset or shlex.join(solver.words),
            is_peer=solver.is_peer,
            seed=self.seed,
            limit=self.limit,
            expected=case.expected,
            expected_depth=case.depth,
        )

    def number(self, name: str) -> float | None:
        return {"seed": self.seed, "timeout": self.limit, "depth": self.case.depth}.get(name)

    def arguments(self) -> list[str]:
        """The options in circuitsat's terms; they also say what a peer is asked."""
        own = () if self.solver.is_peer else self.solver.words
        return fill([*self.case.options, *own], self.number)


def _call_instances(function: str, *arguments: object) -> Any:
    """Runs in a worker, the only kind of process that imports circuitsat."""
    from tools.benchmark import instances

    return getattr(instances, function)(*arguments)


@dataclass(frozen=True)
class Runner:
    launcher: Launcher
    workers: Executor
    checker: tuple[str, ...] = ()

    def run(self, task: Task) -> Measurement:
        record = task.blank_record()
        with tempfile.TemporaryDirectory(prefix="benchmark-") as folder:
            try:
                record = replace(record, question=Question.of(task.arguments()))
                if task.solver.preprocessed:
                    return self._run_preprocessed(task, record, Path(folder))
                run = self._run_peer if task.solver.is_peer else self._run_circuitsat
                return run(task, record, Path(folder))
            except NotApplicableError as reason:
                return replace(record, note=str(reason))

    def _run_circuitsat(self, task: Task, record: Measurement, folder: Path) -> Measurement:
        report = folder / "report.json"
        limits = fill(["--timeout", "{timeout}", "--seed", "{seed}"], task.number)
        command = [*CIRCUITSAT, "pipeline", record.file, *limits, "--json", str(report)]
        end = self.launcher.run([*command, *task.arguments()], task.limit, folder / "solver")
        record = _measured(record, end)
        claim = circuitsat_claim(report, end.stdout.read_text(errors="replace"))
        terminated = end.timed_out and (end.code < 0 or end.code == 128 + signal.SIGTERM)
        if claim and ((terminated and end.code > 0) or end.code == EXIT_CODES[claim.status]):
            record = self._checked(record, claim, task.case.path, folder)
            return replace(record, status="crash", note=claim.failure) if claim.failure else record
        if terminated:
            return replace(record, status="unknown")
        refused = end.code == 1 and b"Traceback" not in end.stderr.read_bytes()
        if refused and task.case.expected == "error":
            return replace(record, status="error", note=end.last_words)
        return _crashed(record, end)

    def _run_preprocessed(self, task: Task, record: Measurement, folder: Path) -> Measurement:
        """Both programs share the limit. The peer's model or trace is lifted, and then checked."""
        question = record.question
        if task.case.expected == "error" or question.is_relaxed or question.target is not None:
            raise NotApplicableError("the file or its options do not suit preprocessing")
        is_formula = "cnf" in task.solver.placeholders
        bound = question.bound if is_formula else None
        small = folder / ("small.cnf" if is_formula else "small.aig")
        command = [
            *CIRCUITSAT,
            "preprocess",
            record.file,
            "-o",
            str(small),
            "--map",
            str(folder / MAP),
        ]
        command += [] if bound is None else ["--bound", str(bound)]
        first = self.launcher.run(command, task.limit, folder / "preprocess")
        if first.code == BAD_USAGE:
            raise NotApplicableError(first.last_words)
        record = _measured(record, first)
        if first.timed_out or first.code:
            return replace(record, status="unknown") if first.timed_out else _crashed(record, first)
        rest = replace(task, case=replace(task.case, path=small), limit=task.limit - first.seconds)
        record = self._run_peer(rest, record, folder)
        is_bounded = record.status == "unsat" and bound is not None
        is_bounded = is_bounded and self._ask("has_latches", task.case.path)
        return replace(
            record,
            status="bounded" if is_bounded else record.status,
            seconds=round(first.seconds + record.seconds, 4),
            stats={**record.stats, "preprocess": round(first.seconds, 4)},
        )

    def _run_peer(self, task: Task, record: Measurement, folder: Path) -> Measurement:
        solver, question = task.solver, record.question
        if task.case.expected == "error":
            raise NotApplicableError("the file is not valid")
        if question.target is not None or (solver.preset and question.is_relaxed):
            raise NotApplicableError("the peer cannot be given these options")
        if solver.preset in ABC_SCRIPTS:
            given, unrolled = self._prepare_for_abc(task, folder), False
            command, cwd = abc_command(solver, question, task.seed, task.limit), folder
        else:
            (kind,) = solver.placeholders & set(INPUTS)
            given, unrolled = self._ask("prepare", kind, task.case.path, question.bound, folder)
            values = {kind: given, "bound": question.bound}
            command, cwd = fill(solver.words, lambda x: values.get(x, task.number(x))), None
        overtime = TALLY_SECONDS * (solver.preset == "pdr-all")
        end = self.launcher.run(command, task.limit + overtime, folder / "solver", cwd)
        record = _measured(record, end)
        claim = peer_claim(end.stdout.read_text(errors="replace"), question)
        if not end.timed_out and (end.code < 0 or (claim is None and end.code != 0)):
            return _crashed(record, end)
        claim = claim or Claim()
        if unrolled and claim.status == "unsat":
            claim = replace(claim, status="bounded")
        if solver.preprocessed and claim.answer is not None:
            claim = replace(claim, answer=self._ask("lifted", folder / MAP, claim.answer))
            given = Path(record.file)
        record = self._checked(record, claim, given, folder)
        if record.wrong and end.code < 0:  # Killed in the middle of its answer.
            return replace(record, status="unknown", wrong="", cost=None)
        return record

    def _prepare_for_abc(self, task: Task, folder: Path) -> Path:
        plain, folded = folder / "plain.aig", folder / "folded.aig"
        sequential = task.solver.preset != "cec"
        if sequential and task.solver.preprocessed:  # It may have removed every latch.
            sequential = self._ask("has_latches", task.case.path)
        if not self._ask("write_for_abc", task.case.path, plain, sequential):
            return plain.rename(folded)
        command = [*task.solver.words[:-1], ABC_FOLD]
        end = self.launcher.run(command, UNTIMED_LIMIT, folder / "fold", folder)
        if not folded.exists():
            raise NotApplicableError(f"ABC cannot fold the design: {end.last_words}")
        return folded

    def _checked(
        self, record: Measurement, claim: Claim, instance: Path, folder: Path
    ) -> Measurement:
        record = replace(
            record,
            status=claim.status,
            depth=claim.depth,
            cost=claim.cost,
            stats=claim.stats,
            engine=claim.engine,
        )
        if claim.answer is None:
            return record
        record = replace(record, **self._ask("check", instance, claim, record.question))
        if record.wrong or not self.checker or record.question.is_relaxed:
            return record
        answer = folder / "answer.txt"
        answer.write_text(claim.answer)
        command = fill(self.checker, {"file": instance, "answer": answer}.get)
        end = self.launcher.run(command, UNTIMED_LIMIT, folder / "checker")
        return replace(record, wrong=f"the checker says: {end.last_words}") if end.code else record

    def _ask(self, function: str, *arguments: object) -> Any:
        return self.workers.submit(_call_instances, function, *arguments).result()


def _measured(record: Measurement, end: Finished) -> Measurement:
    return replace(record, seconds=round(end.seconds, 4), memory_mb=round(end.memory_mb, 1))


def _crashed(record: Measurement, end: Finished) -> Measurement:
    cause = f"signal {-end.code}" if end.code < 0 else f"exit code {end.code}"
    return replace(record, status="crash", note=f"{cause}: {end.last_words}")
