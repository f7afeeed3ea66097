"""Solve random files and compare with brute force: ``python -m tools.fuzz.pipeline --cases 20000``.

Each case has a number, from which its file, recipe and options follow. Compile with
``CIRCUITSAT_CHECKED=1`` first, so that a bad array index is a fault too.
"""

from __future__ import annotations

import argparse
import dataclasses
import multiprocessing
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from circuitsat import formats
from circuitsat.api.check import check
from circuitsat.engines.table import engine, engine_names
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline import in_process
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.proof import certified
from circuitsat.pipeline.recipe import Lane, Recipe, Stage
from circuitsat.pipeline.recipe_files import load_recipe, recipe_names
from circuitsat.pipeline.request import Job, Request
from tools.fuzz.cases import circuits, formulas
from tools.fuzz.cases.tables import Case

KINDS: dict[str, Callable[[Random], Case]] = {
    "sequential": circuits.aiger,
    "combinational": partial(circuits.aiger, sequential=False),
    "several": partial(circuits.aiger, is_each=True),
    "liveness": partial(circuits.aiger, has_justice=True),
    "bc": circuits.bc,
    "cnf": formulas.cnf,
    "wcnf": formulas.wcnf,
    "hybrid": formulas.hybrid,
    "opb": formulas.opb,
}
_MIX = (*KINDS, "sequential", "sequential", "cnf", "cnf")
_CIRCUITS = ("sequential", "combinational", "several", "liveness", "bc")
_REDUCERS = ("sweep", "propagate", "gauss")
# Values of options, and of constants, that send small problems down the paths of large ones.
_EDGES: dict[str, tuple[float, ...]] = {
    "cdcl.cut_size": (0, 2, 3, 4, 5),
    "cdcl.hint_share": (0, 1),
    "cls.node_limit": (3, 30),
    "simulate.probe_share": (0, 0.9),
    "sweep.conflicts": (1,),
    "sweep.depth": (1, 3),
    "sweep.least_gain": (0,),
}
_THRESHOLDS: dict[str, float] = {
    "engines.maxsat.engine._HEAD_START": 0,
    "engines.ic3.engine._FIRST_OVERRUN": 1,
    "engines.ic3.engine._TICKS_A_STEP": 100,
    "engines.ic3.frames.MOST_BYTES": 0,
    "engines.bmc.jump._LEAST_STEP": 1,
    "transform.circuit.expand._LARGEST_COUNTED_THRESHOLD": 1,
    "transform.circuit.expand._WIDEST_SORTER": 3,
    "transform.hybrid.encode._NODES_PER_BIT": 0,
    "transform.lowerings.hybrid._MOST_LITERALS_IN_BLOCKS": 0,
    "transform.cnf.mapping.frame._LARGE_CIRCUIT": 0,
    "engines.bmc.unrolled._LIGHT_CONFLICTS": 3,
    "transform.sweep.cones.MODELS_A_SOLVER": 1,
    "transform.sweep.correspondence._QUIET_FROM_RESET": 0,
    "transform.sweep.correspondence._TICKS_A_CONFLICT": 0,
    "transform.sweep.sweeper.HARD_PROOF": 0,
    "transform.source._MOST_UNUSED": -(2**31),
}
_FIRST_ROUND = 1e-4
_PATIENCE = 20


class Trial(NamedTuple):
    """``workers`` run one after the other, and each starts from what the earlier ones found.

    ``lowered`` names the ``_THRESHOLDS`` that are in force.
    """

    kind: str
    case: Case
    request: Request
    workers: tuple[int, ...]
    must_decide: bool
    lowered: tuple[str, ...]


class CaseReport(NamedTuple):
    kind: str
    status: str
    engine: str | None
    fault: str | None


def _settings(random: Random) -> dict[str, object]:
    settings: dict[str, object] = {}
    for name in engine_names():
        for field in dataclasses.fields(engine(name).options):
            key, flag = f"{name}.{field.name}", isinstance(field.default, bool)
            choices = (True, False) if flag else field.metadata["choices"] or _EDGES.get(key)
            if choices and random.random() < 0.3:
                settings[key] = random.choice(choices)
    return settings


def _hastened(recipe: Recipe, random: Random) -> Recipe:
    """Late stages start within a few rounds, and some stages are left out to give them a chance."""
    pace, lanes = random.choice((0, 1e-5, 1e-3)), []
    for lane in recipe.lanes:
        kept = [stage for stage in lane.stages if random.random() < 0.7] or lane.stages
        lanes.append(replace(lane, stages=tuple(replace(s, after=s.after * pace) for s in kept)))
    return replace(recipe, lanes=tuple(lanes))


def _plan(random: Random, is_circuit: bool) -> tuple[Recipe, int, bool]:
    """A recipe, its number of workers, and whether it must reach a verdict."""
    style = random.choice(("default", "recipe", "engine", "chain", "chain"))
    recipe = load_recipe(random.choice(recipe_names()) if style == "recipe" else "default")
    jobs = random.choice((1, 2, 2, 12)) if style == "default" else 1
    names = [random.choice(engine_names())]
    if style in ("default", "recipe"):
        return _hastened(recipe, random), jobs, False
    if style == "chain":
        names = random.sample(_REDUCERS, random.randint(1, 3)) + names * random.randrange(2)
        names += random.choice((["cdcl"], ["induction"], ["ic3"], ["klive"], []))
    lane = Lane(tuple(Stage(name, name, after=random.choice((0, 0, 3e-4))) for name in names))
    return (
        replace(recipe, lanes=(lane,)),
        jobs,
        "cdcl" in names or (bool({"ic3", "klive"} & {*names}) and is_circuit),
    )


def _bound(random: Random, case: Case) -> int | None:
    """Often just short of the first bug, or at it."""
    near = random.randint(0, 12) if case.least is None else case.least + random.randint(-2, 1)
    return random.choice((None, max(near, 0))) if case.is_sequential else None


def trial(number: int) -> Trial:
    random, kind = Random(number), _MIX[number % len(_MIX)]
    case = KINDS[kind](random)
    recipe, jobs, complete = _plan(random, kind in _CIRCUITS)
    workers = tuple(random.sample(range(jobs), min(jobs, 2)))
    bound = _bound(random, case)
    is_endless = case.is_sequential and bound is None and None in (case.each or (case.least,))
    must_decide = complete and not is_endless and kind != "liveness"
    settings = _settings(random) if random.random() < 0.6 else {}
    settings |= {
        "cls.backend": "cpu",
        "pipeline.first_round": _FIRST_ROUND,
        "pipeline.growth": 2,
        "pipeline.effort": 5 if must_decide else 0.05 if kind == "liveness" else 0.003,
    }
    recipe = recipe.with_settings(settings)
    request = Request(recipe, bound, None, case.maxsat, case.tolerance, number, jobs=jobs)
    request = request._replace(
        proof=kind in _CIRCUITS and random.random() < 0.5, all_properties=bool(case.each)
    )
    lowered = tuple(name for name in _THRESHOLDS if random.random() < 0.3)
    return Trial(kind, case, request, workers, must_decide, lowered)


def run_inline(instance: Instance, job: Job, workers: tuple[int, ...] = (0,)) -> Arbiter:
    """Run these workers of a job in the calling process, one after the other."""
    arbiter = Arbiter(instance, job, 0.0)
    for worker in workers:
        if not arbiter.decided:
            in_process.run_inline(job, arbiter, worker)
    return arbiter


def _fault(trial: Trial, job: Job, done: Conclusion, is_decided: bool) -> str | None:
    if done.failures:
        return done.failures[0]
    if trial.must_decide and not is_decided:
        return "a complete engine gave no verdict"
    if job.request.proof and not _is_certified(job, done):
        return "its certificate is not valid"
    pairs = zip(done.each, trial.case.each or (trial.case.least,), strict=True)
    return next(filter(None, (_fault_of(one, least, job) for one, least in pairs)), None)


def _fault_of(done: Conclusion, least: int | None, job: Job) -> str | None:
    answer, tolerance, bound = done.answer, job.request.tolerance, job.request.bound
    if least is None:
        return "a model of nothing" if answer.status in (Status.SAT, Status.OPTIMUM) else None
    if answer.status == Status.UNSAT and (tolerance is None or least <= tolerance):
        return "unsat, but there is a model"
    if not isinstance(job.problem, Design):
        cost = least if answer.cost is None else answer.cost
        wrong = cost < least or (answer.status == Status.OPTIMUM and cost > least)
        return f"cost {cost} as {answer.status}; the least is {least}" if wrong else None
    if (done.cleared or 0) - (done.cleared is None) >= least and not job.problem.is_justice(
        answer.properties[0]
    ):
        return f"frame {least} was cleared, but has a bug"
    if (trace := answer.trace) and (
        trace.depth < least or (bound is not None and trace.depth > bound)
    ):
        return f"a bug in frame {trace.depth}; the first is in {least}, the bound {bound}"
    return None


def _is_certified(job: Job, done: Conclusion) -> bool:
    design = done.design
    numbers = (n for one in done.each if one.status == Status.UNSAT for n in one.answer.properties)
    if not (proved := [number for number in numbers if not design.is_justice(number)]):
        return True
    model = Instance(replace(design, properties=design.properties[proved], justice=()), "aag")
    return (proof := certified(done, job).proof) is not None and bool(check(model, proof))


def examine(number: int) -> CaseReport:
    """A kernel that cannot raise reports a bad index through ``sys.unraisablehook``."""
    plan, swallowed = trial(number), []
    changes: dict[str, object] = {f"circuitsat.{n}": _THRESHOLDS[n] for n in plan.lowered}
    changes["sys.unraisablehook"] = lambda e: swallowed.append(f"{e.exc_value!r} in {e.object}")
    with ExitStack() as stack:
        for name, value in changes.items():
            stack.enter_context(patch(name, value))
        try:
            job = plan.request.job(instance := formats.read(plan.case.text.encode()))
            job = replace(job, properties=tuple(range(len(plan.case.each))) or job.properties)
            arbiter = run_inline(instance, job, plan.workers)
        except Exception as error:
            return CaseReport(plan.kind, "error", None, repr(error))
    done = arbiter.conclusion()
    fault = swallowed[0] if swallowed else _fault(plan, job, done, arbiter.decided)
    if not arbiter.decided:
        return CaseReport(plan.kind, Status.UNKNOWN.value, None, fault)
    return CaseReport(plan.kind, done.status.value, done.engine, fault)


def _serve(numbers: range, results: Connection) -> None:
    for number in numbers:
        results.send(examine(number))


def fuzz(numbers: range, seconds: float) -> list[CaseReport]:
    """Cases run in a child process, so that a crash or a hang is a report like any other."""
    reports: list[CaseReport] = []
    deadline = time.monotonic() + seconds
    while len(reports) < len(numbers) and time.monotonic() < deadline:
        results, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("fork").Process(
            target=_serve, args=(numbers[len(reports) :], sender)
        )
        child.start()
        sender.close()
        alive = True
        while alive and len(reports) < len(numbers) and time.monotonic() < deadline:
            try:
                alive = results.poll(_PATIENCE)
                report = results.recv() if alive else CaseReport("", "error", None, "a hang")
            except EOFError:
                alive, report = False, CaseReport("", "error", None, "a crash")
            if report.fault:
                number = numbers[len(reports)]
                print(
                    f"{report.fault}\n    python -m tools.fuzz.pipeline --show {number}",
                    flush=True,
                )
            reports.append(report)
        child.kill()
        child.join()
    return reports


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--seconds", type=float, default=float("inf"), help="stop after this long")
    parser.add_argument("--show", type=int, metavar="CASE", help="print and run one case")
    arguments = parser.parse_args()
    if arguments.show is not None:
        plan = trial(arguments.show)
        print(plan.case.text, plan._replace(case=plan.case._replace(text="...")), flush=True)
        print(report := examine(arguments.show))
        return 1 if report.fault else 0
    reports = fuzz(range(arguments.first, arguments.first + arguments.cases), arguments.seconds)
    for field in ("kind", "status", "engine"):
        counts = Counter(getattr(report, field) for report in reports).most_common()
        print(f"{field}:", ", ".join(f"{count} {name}" for name, count in counts if name))
    faults = sum(report.fault is not None for report in reports)
    print(f"{len(reports)} cases, {faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
