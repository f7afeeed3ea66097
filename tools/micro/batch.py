"""The speed-up of ``batch``: ``python -m tools.micro.batch suite.csv --jobs 2``.

It times one ``pipeline --jobs 1`` after another over a suite's files, and one ``batch`` over the
same files. The suite's own options are not used.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

from tools.benchmark.suites import read_suite

COMMAND = (sys.executable, "-m", "circuitsat")


def timed(*words: str) -> tuple[float, str]:
    """The wall-clock seconds of one command, and its output."""
    started = time.perf_counter()
    done = subprocess.run([*COMMAND, *words, "-q"], stdout=subprocess.PIPE, text=True)
    seconds = time.perf_counter() - started
    if done.returncode not in (0, 10, 20, 30):
        sys.exit(f"circuitsat {words[0]} {words[1]} ended with exit code {done.returncode}")
    return seconds, done.stdout


def one_after_another(files: list[str], timeout: str) -> tuple[float, list[str]]:
    runs = [
        timed("pipeline", file, "--jobs", "1", "--timeout", timeout, "--json", "-")
        for file in files
    ]
    # The report follows the answer.
    reports = [json.loads(output[output.rindex("\n{\n") :]) for _, output in runs]
    return sum(seconds for seconds, _ in runs), [report["status"] for report in reports]


def as_batch(files: list[str], timeout: str, jobs: int) -> tuple[float, list[str]]:
    seconds, output = timed(
        "batch", *files, "--jobs", str(jobs), "--timeout", timeout, "--json", "-"
    )
    statuses = {record["file"]: record["status"] for record in map(json.loads, output.splitlines())}
    return seconds, [statuses[file] for file in files]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="a CSV list, as for tools.benchmark")
    parser.add_argument("--jobs", type=int, nargs="+", default=[2])
    parser.add_argument("--timeout", default="10", help="seconds for each file")
    arguments = parser.parse_args()
    expected = {str(case.path): case.expected for case in read_suite(arguments.suite)}
    files = list(expected)

    def report(label: str, seconds: float, statuses: list[str]) -> None:
        decided = [(s, expected[f]) for f, s in zip(files, statuses, strict=True) if s != "unknown"]
        wrong = sum(known in ("sat", "unsat") and found != known for found, known in decided)
        cells = (
            f"{len(decided)} of {len(files)}",
            wrong,
            f"{seconds:.1f}",
            f"{seconds / serial:.2f}",
        )
        print(f"| {label} | {' | '.join(map(str, cells))} |", flush=True)

    print("| Run | Solved | Wrong | Seconds | Ratio |\n|---|---|---|---|---|")
    serial, statuses = one_after_another(files, arguments.timeout)
    report("`pipeline --jobs 1`, one after another", serial, statuses)
    for jobs in arguments.jobs:
        report(f"`batch --jobs {jobs}`", *as_batch(files, arguments.timeout, jobs))


if __name__ == "__main__":
    main()
