"""Run circuitsat and its peers side by side on suites, and check every answer.

examples:
  python -m tools.benchmark bench_circuits/suite.csv --peer bmc3 --peer kissat
  python -m tools.benchmark benchmarks/field.csv --clone ~/clones --peer pdr
  python -m tools.benchmark bugs.csv --config 'sls=--engines bcsls --jobs 1 --bound {depth}'
  python -m tools.benchmark cnf.csv --peer 'cms=cryptominisat5 -r {seed} {cnf}' --results cnf.jsonl
  python -m tools.benchmark --results cnf.jsonl --plot cactus.png
"""

from __future__ import annotations

import argparse
import contextlib
import itertools
import math
import shutil
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from circuitsat.support.errors import CircuitSatError
from tools.benchmark import BenchmarkError, records, report, solvers, suites
from tools.benchmark.judge import judge
from tools.benchmark.records import Measurement
from tools.benchmark.runner import Task
from tools.benchmark.session import run_rows


def _at_least(kind: type[float], least: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= kind(text) < math.inf:
            raise argparse.ArgumentTypeError(f"must be {least} or more")
        return kind(text)

    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m tools.benchmark",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, count, index = parser.add_argument, _at_least(int, 1), _at_least(int, 0)

    def repeated(flag: str, metavar: str, text: str) -> None:
        add(flag, action="append", default=[], metavar=metavar, help=f"{text}; may be repeated")

    add("suites", nargs="*", type=Path, metavar="SUITE", help="CSV: file,expected,depth,options")
    repeated("--clone", "FOLDER", "a clone that has the suite's files, or a folder of clones")
    add("--copy-only", action="store_true", help="take the files from the clones, and run nothing")
    repeated("--config", "NAME=ARGUMENTS", "circuitsat with more arguments")
    repeated("--peer", "NAME=COMMAND", f"another solver, or a preset: {', '.join(solvers.PRESETS)}")
    repeated("--preprocessed", "PEER", "a peer after circuitsat preprocess, whose time counts")
    add("--peers-only", action="store_true", help="do not run circuitsat")
    add("--options", default="", help="add to each row's options, as in --options=--maxsat")
    add("--timeout", type=_at_least(float, 0.01), default=10.0, metavar="S", help="default: 10")
    add("--grace", type=_at_least(float, 0), default=2.0, metavar="S", help="SIGTERM to SIGKILL")
    add("--seeds", type=count, default=1, metavar="N", help="run with the seeds 1 to N")
    add("--match", default="", metavar="REGEX", help="only files in whose path this occurs")
    add("--every", type=count, default=1, metavar="N", help="only every Nth file")
    add("--offset", type=index, default=0, metavar="K", help="leave out the first K files")
    add("--parallel", type=count, default=1, metavar="N", help="runs at once, if single-core")
    add("--checker", default="", metavar="COMMAND", help="also check {answer} against {file}")
    add("--results", type=Path, metavar="FILE", help="append and resume; without a suite, report")
    add("--plot", type=Path, metavar="FILE", help="draw a cactus plot a suite: .png, .svg or .pdf")
    add("--replay", action="store_true", help="add up the solvers, as if each had its own cores")
    repeated("--stat", "NAME", "add the median of a statistic, such as bcsls.moves")
    return parser


def _solvers(arguments: argparse.Namespace) -> list[solvers.Solver]:
    configurations = [] if arguments.peers_only else arguments.config or ["circuitsat"]
    chosen = [*map(solvers.configuration, configurations), *map(solvers.peer, arguments.peer)]
    chosen += map(solvers.after_preprocessing, arguments.preprocessed)
    if not chosen:
        raise BenchmarkError("--peers-only needs a --peer")
    if len({solver.name for solver in chosen}) < len(chosen):
        raise BenchmarkError("two solvers have the same name")
    return chosen


def _checker(text: str) -> tuple[str, ...]:
    words = solvers.template(text, ("file", "answer"))
    if words and shutil.which(words[0]) is None:
        raise BenchmarkError(f"--checker: cannot run '{words[0]}'")
    return (*words, "{file}", "{answer}") if words and "{answer}" not in text else words


def _rows(arguments: argparse.Namespace, chosen: Sequence[solvers.Solver]) -> list[list[Task]]:
    """The tasks of each file. Solvers take turns, so that a slow spell hits them alike."""
    options = solvers.template(arguments.options, ("depth",))
    cases = [
        replace(case, options=case.options + options)
        for path in arguments.suites
        for case in suites.select(
            suites.listed(path), arguments.match, arguments.every, arguments.offset
        )
    ]
    if not cases:
        raise BenchmarkError("no file is selected")
    suites.provided(cases, [*map(Path, arguments.clone)])
    turns = list(itertools.product(range(1, arguments.seeds + 1), chosen))
    return [[Task(case, who, seed, arguments.timeout) for seed, who in turns] for case in cases]


def _print(
    rows: Iterable[list[Measurement]], names: Sequence[str], arguments: argparse.Namespace
) -> list[Measurement]:
    judged: list[Measurement] = []
    for suite, suite_rows in itertools.groupby(rows, lambda row: row[0].suite):
        print(report.heading(suite, names))
        first = len(judged)
        for row in map(judge, suite_rows):
            print(report.row(row, names), flush=True)
            judged += row
        print(report.summary(judged[first:], arguments.stat, arguments.replay), flush=True)
    return judged


def _run(arguments: argparse.Namespace) -> list[Measurement]:
    chosen = _solvers(arguments)
    tasks = _rows(arguments, chosen)
    rows = run_rows(
        [] if arguments.copy_only else tasks,
        results=arguments.results,
        parallel=arguments.parallel,
        grace=arguments.grace,
        checker=_checker(arguments.checker),
    )
    with contextlib.closing(rows):
        return _print(rows, [solver.name for solver in chosen], arguments)


def _report_again(arguments: argparse.Namespace) -> list[Measurement]:
    runs = records.told_apart(records.load(arguments.results))
    rows = sorted(report.grouped(runs, lambda run: run.row).values(), key=lambda row: row[0].suite)
    return _print(rows, list(dict.fromkeys(run.solver for run in runs)), arguments)


def _cactus(path: Path) -> Callable[[Sequence[Measurement]], None]:
    """Imported only here: the runner's own size is the floor of every memory reading."""
    from tools.benchmark.cactus import Cactus

    return Cactus(path).write


def main(words: Sequence[str] | None = None) -> int:
    """0 if all is well, 1 if circuitsat crashed or an answer was wrong, 2 for bad usage."""
    parser = _parser()
    arguments = parser.parse_args(words)
    if not arguments.suites and not arguments.results:
        parser.error("give a suite to run, or --results to report on")
    try:
        cactus = arguments.plot and _cactus(arguments.plot)
        runs = _run(arguments) if arguments.suites else _report_again(arguments)
        if cactus:
            cactus(runs)
    except (BenchmarkError, CircuitSatError, OSError) as error:
        print(f"benchmark: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("benchmark: interrupted; a run with --results resumes", file=sys.stderr)
        return 130
    return int(any(run.wrong or (run.status == "crash" and not run.is_peer) for run in runs))


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(main())
