"""Measures engine pxsat: its flip rate beside UBCSAT's, the gain of crossover, and its memory.

Runs are in this process, so that start-up and parsing are in no figure but that for memory.
"""

from __future__ import annotations

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from circuitsat import formats
from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.options import PxsatOptions
from circuitsat.engines.pxsat.engine import Pxsat
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.cnf import Cnf
from tools.benchmark.processes import Launcher
from tools.benchmark.suites import read_suite

CLASSIC = ("walksat", "adaptg2wsat", "sparrow")
TURN = 0.02


def read_cnf(path: Path) -> Cnf:
    problem = formats.read(path).problem
    if not isinstance(problem, Cnf):
        raise SystemExit(f"{path} is not a CNF")
    return problem


def search(
    cnf: Cnf, options: PxsatOptions, seed: int, enough: Callable[[Outcome, float], bool]
) -> tuple[Outcome, float]:
    """The last outcome, and the CPU seconds of all turns."""
    engine = Pxsat(cnf, options, seed)
    start = time.process_time()
    while True:
        outcome = engine.run(None, Turn(TURN))
        seconds = time.process_time() - start
        if outcome.exhausted or enough(outcome, seconds):
            return outcome, seconds


def ubcsat(command: str, cnf: Cnf, arguments: str) -> dict[str, float]:
    """UBCSAT's statistics on the clauses that pxsat searches, which are propagated and tidy."""
    formula = Formula(cnf)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        formats.write(Cnf(cnf.num_variables, formula.starts, formula.literals), path)
        reports = "-r out null -r stats stdout fps,steps[median]"
        words = [*shlex.split(command), "-i", str(path), *arguments.split(), *reports.split()]
        output = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    return {name: float(value) for name, value in re.findall(r"(?m)^(\w+) = ([\d.]+)", output)}


def compare(name: str, base: str, ours: float, theirs: float, unit: float = 1) -> None:
    cells = f"{ours / unit:.4g} | {theirs / unit:.4g} | {ours / theirs:.2f}"
    print(f"| {name} | {base} | {cells} |", flush=True)


def flip_rates(arguments: argparse.Namespace) -> None:
    """Millions of flips a second: the medians over runs of the two in turn."""
    print("| File | Base | pxsat | UBCSAT | Ratio |\n|---|---|---|---|---|")
    flips = arguments.flips
    for path in arguments.files:
        cnf = read_cnf(path)
        for base in CLASSIC:
            ours, theirs = [], []
            for seed in range(1, arguments.seeds + 1):
                options = PxsatOptions(base, crossover=False)
                outcome, seconds = search(
                    cnf, options, seed, lambda outcome, _: int(outcome.stats["flips"]) >= flips
                )
                ours.append(int(outcome.stats["flips"]) / seconds)
                limits = f"-cutoff {flips} -seed {seed}"
                theirs.append(ubcsat(arguments.ubcsat, cnf, f"-alg {base} {limits}"))
            rates = [stats["FlipsPerSecond"] for stats in theirs]
            compare(path.name, base, median(ours), median(rates), 1e6)


def flip_counts(arguments: argparse.Namespace) -> None:
    """The median flips to a model."""
    print("| File | Base | pxsat | UBCSAT | Ratio |\n|---|---|---|---|---|")
    for path in arguments.files:
        cnf = read_cnf(path)
        for base in CLASSIC:
            options = PxsatOptions(base, crossover=False)
            runs = (search(cnf, options, seed, lambda *_: False) for seed in range(arguments.seeds))
            ours = median(int(outcome.stats["flips"]) for outcome, _ in runs)
            limits = f"-cutoff max -runs {arguments.seeds} -seed 1"
            theirs = ubcsat(arguments.ubcsat, cnf, f"-alg {base} {limits}")
            compare(path.name, base, ours, theirs["Steps_Median"])


def crossover_gain(arguments: argparse.Namespace) -> None:
    """Mean false clauses after equal time with every clause soft, without and with crossover."""
    print("| File | Without | With | Fewer | Components | Success |\n|---|---|---|---|---|---|")
    for case in read_suite(arguments.suite)[arguments.offset :: arguments.every]:
        cnf = read_cnf(case.path)
        cnf = replace(cnf, weights=np.ones(cnf.num_constraints, np.int64))
        runs = [
            search(
                cnf, PxsatOptions(arguments.base, on), seed, lambda _, s: s >= arguments.seconds
            )[0]
            for seed in range(1, arguments.seeds + 1)
            for on in (False, True)
        ]

        def mean(key: str, crossed: bool, runs: list[Outcome] = runs) -> float:
            return fmean(float(outcome.stats[key]) for outcome in runs[crossed::2])

        without, crossed = mean("cost", False), mean("cost", True)
        cells = [
            case.path.name,
            f"{without:.1f} | {crossed:.1f} | {(without - crossed) / (without or 1):.0%}",
            f"{mean('components_per_crossover', True):.0f}",
            f"{mean('crossover_success_rate', True):.0%}",
        ]
        print("|", " | ".join(cells), "|", flush=True)


def memory(arguments: argparse.Namespace) -> None:
    """The peak of a whole run on random 3-SAT, which is the larger of its two processes'."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.cnf")
        script = "from circuitsat import formats; from tools.micro.formats import random_3sat; "
        script += f"import sys; formats.write(random_3sat({arguments.clauses}, False), sys.argv[1])"
        subprocess.run([sys.executable, "-c", script, path], check=True)
        for extra in arguments.options or [""]:
            command = [sys.executable, "-m", "circuitsat", "pipeline", str(path), "--jobs", "1"]
            command += ["--engines", "pxsat", "--timeout", str(arguments.seconds)]
            run = Launcher(5).run(command + shlex.split(extra), 600, Path(folder, "log"))
            per_literal = 2**20 * run.memory_mb / (3 * arguments.clauses)
            print(
                f"{extra or 'default'}: {run.memory_mb:.0f} MiB, {per_literal:.1f} bytes a literal"
            )
            print(f"  {run.last_words}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)

    def command(name: str, run: Callable[[argparse.Namespace], None], **defaults: object) -> Any:
        subparser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
        subparser.set_defaults(run=run)
        for flag, default in defaults.items():
            subparser.add_argument(f"--{flag}", type=type(default), default=default)
        return subparser

    rates = command("rate", flip_rates, ubcsat="ubcsat", seeds=3, flips=1_000_000)
    counts = command("flips", flip_counts, ubcsat="ubcsat", seeds=201)
    for subparser in (rates, counts):
        subparser.add_argument("files", nargs="+", type=Path)
    gain = command(
        "crossover", crossover_gain, base="auto", seconds=1.0, seeds=5, every=1, offset=0
    )
    gain.add_argument("suite", type=Path)
    peak = command("memory", memory, clauses=5_000_000, seconds=10.0)
    peak.add_argument("--options", action="append", help="for one run of circuitsat; may repeat")
    arguments = parser.parse_args()
    arguments.run(arguments)


if __name__ == "__main__":
    main()
