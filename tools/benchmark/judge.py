"""Judges verdicts: against what the suite expects, and against each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tools.benchmark.records import Measurement

HAS_MODEL = ("sat", "optimum")


def judge(row: Sequence[Measurement]) -> list[Measurement]:
    """The runs on one file, with ``wrong`` filled in."""
    row = [replace(run, wrong=run.wrong or _against_suite(run)) for run in row]
    standing = [run for run in row if not run.wrong]
    return [replace(run, wrong=run.wrong or _against_others(run, standing)) for run in row]


def _against_suite(run: Measurement) -> str:
    verdict, _, optimum = run.expected.partition(" ")
    bound, shortest = run.question.bound, run.expected_depth
    if run.status in ("unknown", "crash", "skipped", "error"):
        return ""
    if verdict == "error":
        return "the file must be refused"
    if run.status == "bounded":
        if bound is None:
            return "bounded, but there is no bound"
        missed = shortest is not None and shortest <= bound
        return f"missed the bug in frame {shortest}" if missed else ""
    if run.status == "unsat":
        return f"expected {run.expected}" if verdict in HAS_MODEL else ""
    if verdict == "unsat" and not (run.question.is_relaxed and run.cost):
        return "expected unsat"
    if run.depth is not None and shortest is not None and run.depth < shortest:
        return f"a bug in frame {run.depth}, but the first is in frame {shortest}"
    if run.depth is not None and bound is not None and run.depth > bound and not run.is_peer:
        return f"frame {run.depth} is beyond the bound {bound}"
    if optimum:
        return _against_optimum(run, int(optimum))
    return _against_optimum(run, 0) if verdict == "sat" and run.question.maxsat else ""


def _against_optimum(run: Measurement, optimum: int) -> str:
    if run.cost is None or run.cost == optimum or (run.cost > optimum and run.status == "sat"):
        return ""
    return f"cost {run.cost}, but the optimum is {optimum}"


def _against_others(run: Measurement, others: Sequence[Measurement]) -> str:
    """A checked model beats a proof. If the model was not checked, both sides are suspect."""
    for other in others:
        if _refutes(other, run):
            return f"contradicted by the {'checked ' * other.checked}answer of {other.solver}"
        if _refutes(run, other) and not run.checked:
            return f"contradicted by the {other.status} of {other.solver}"
    return ""


def _refutes(finder: Measurement, prover: Measurement) -> bool:
    """Whether ``finder`` has a model of a kind that ``prover`` says there is none of."""
    same_problem = replace(finder.question, bound=None) == replace(prover.question, bound=None)
    if finder.status not in HAS_MODEL or not same_problem:
        return False
    if prover.status == "bounded":
        bound = prover.question.bound
        return finder.depth is not None and bound is not None and finder.depth <= bound
    if prover.status == "optimum":
        return finder.cost is not None and prover.cost is not None and finder.cost < prover.cost
    return prover.status == "unsat"
