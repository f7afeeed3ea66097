"""What ``preprocess`` leaves of designs beside ABC, and whether the answers to them lift.

python -m tools.micro.reductions SUITE.csv --checker 'rIC3 -e ic3 {file} {proof} --witness'

A checker prints an AIGER witness or writes a certificate. circuitsat itself is always one.
"""

from __future__ import annotations

import argparse
import re
import subprocess
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import circuitsat
from circuitsat.model.design import Design
from tools.benchmark import abc_program
from tools.benchmark.instances import write_for_abc
from tools.benchmark.runner import ABC_FOLD, CIRCUITSAT
from tools.benchmark.solvers import fill, template
from tools.benchmark.suites import Case, read_suite, select

OURS = (*CIRCUITSAT, "pipeline", "{file}", "--proof", "{proof}", "--jobs", "1", "-q")
ABC_SECONDS = 30
Size = tuple[int, int]
"""Latches and two-input ANDs."""


def output_of(command: list[str], folder: Path, seconds: float) -> str | None:
    try:
        return subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=seconds
        ).stdout
    except subprocess.TimeoutExpired:
        return None


def size_after_abc(path: Path, folder: Path) -> Size | None:
    reading = (
        ABC_FOLD if write_for_abc(path, folder / "plain.aig", True) else "read_aiger plain.aig"
    )
    command = [abc_program(), "-s", "-q", f"{reading}; scorr; dc2; print_stats"]
    found = re.search(r"lat = *(\d+) +and = *(\d+)", output_of(command, folder, ABC_SECONDS) or "")
    return None if found is None else (int(found[1]), int(found[2]))


def lifted(checker: tuple[str, ...], case: Case, folder: Path, seconds: float) -> str:
    files = {"file": folder / "small.aig", "proof": folder / "proof.aig"}
    files["proof"].unlink(missing_ok=True)
    output = output_of(fill(checker, files.get), folder, seconds)
    witness = re.search(r"(?ms)^1\nb\d.*", output or "")
    if output is None or not (witness or files["proof"].exists()):
        return "no answer"
    try:
        result = circuitsat.lift(folder / "map", witness[0].encode() if witness else files["proof"])
    except circuitsat.CircuitSatError as error:
        return f"FAILED: {error}"
    if result.status != (case.expected or result.status) or not (witness or result.proof):
        return f"FAILED: {result.status}"
    return "trace lifts" if witness else "certificate lifts"


def examine(
    checkers: list[tuple[str, ...]], seconds: float, case: Case
) -> tuple[Size, Size | None, list[str]]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        small = circuitsat.preprocess(case.path, folder / "small.aig", folder / "map").problem
        assert isinstance(small, Design)
        theirs = size_after_abc(case.path, folder)
        outcomes = [lifted(checker, case, folder, seconds) for checker in checkers]
    return (len(small.latches), small.circuit.num_gates), theirs, outcomes


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("suite", type=Path)
    parser.add_argument("--checker", action="append", default=[], metavar="COMMAND")
    parser.add_argument("--timeout", type=float, default=10, help="for a checker")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--parallel", type=int, default=2)
    given = parser.parse_args()
    checkers = [OURS, *(template(text, ("file", "proof")) for text in given.checker)]
    cases, sizes = select(read_suite(given.suite), "", given.every, 0), []
    tallies = [Counter[str]() for _ in checkers]
    with ProcessPoolExecutor(given.parallel) as pool:
        results = pool.map(partial(examine, checkers, given.timeout), cases)
        for case, (ours, theirs, outcomes) in zip(cases, results, strict=True):
            print(case.path.name, ours, theirs, *outcomes, sep="\t", flush=True)
            sizes += [(ours, theirs)] if theirs else []
            for tally, outcome in zip(tallies, outcomes, strict=True):
                tally[outcome] += 1
    for index, kind in enumerate(("latches", "gates")):
        ratio = geometric_mean((ours[index] + 1) / (theirs[index] + 1) for ours, theirs in sizes)
        print(f"{kind} + 1, ours over ABC's, on {len(sizes)} designs: {ratio:.2f}")
    for name, tally in zip(("circuitsat", *given.checker), tallies, strict=True):
        print(f"{name}: {dict(tally)}")


if __name__ == "__main__":
    main()
