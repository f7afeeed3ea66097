"""``sample`` beside CMSGen, and against exact counts: ``python -m tools.micro.sampling FILE...``.

It needs ``pip install pycmsgen pyganak``. Both samplers get the same seconds, reading included.
Ganak counts the solutions, and those in which each of some variables is true.
"""

from __future__ import annotations

import argparse
import importlib
import math
import multiprocessing
import re
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import circuitsat
from circuitsat.api.files import content_of
from circuitsat.model.arrays import ByteArray

_KEPT, _VARIABLES, _SECONDS_TO_COUNT = 20_000, 12, 20


def read(path: str) -> tuple[list[list[int]], list[int]]:
    """The clauses, and the variables to sample."""
    text = content_of(path).decode()
    lines = [line.split() for line in text.splitlines() if line.strip()[:1] not in "cp"]
    listed = " ".join(re.findall(r"(?m)^c ind (.*)", text)).split()
    return [[*map(int, line[:-1])] for line in lines], sorted({*map(int, listed)} - {0})


def ours(path: str, over: list[int], seconds: float) -> tuple[int, ByteArray, str]:
    samples, kept = circuitsat.sample(path, 2**62, timeout=seconds), []
    for batch in samples:
        if samples.count - len(batch[over[0]]) < _KEPT:
            kept.append(np.column_stack([batch[variable] for variable in over]))
    method = samples.method + " (not exact)" * (not samples.exact)
    return samples.count, np.concatenate(kept or [np.zeros((0, len(over)))])[:_KEPT], method


def cmsgen(path: str, over: list[int], seconds: float) -> tuple[int, ByteArray, str]:
    end, solver = time.monotonic() + seconds, importlib.import_module("pycmsgen").Solver(seed=1)
    for clause in read(path)[0]:
        solver.add_clause(clause)
    count, kept = 0, []
    while time.monotonic() < end and (answer := solver.solve())[0]:
        count += 1
        if count <= _KEPT:
            kept.append([bool(answer[1][v]) if v < len(answer[1]) else False for v in over])
    return count, np.array(kept, np.uint8).reshape(-1, len(over)), ""


def count_with(clauses: list[list[int]], over: list[int]) -> int:
    counter = importlib.import_module("pyganak").Counter()
    counter.add_clauses([*clauses, [max(over), -max(over)]])
    counter.set_sampling_set(over)
    return counter.count()


def counts(path: str, columns: list[int]) -> list[int]:
    """Of all solutions, and of those with each column true; fewer if time runs out."""
    (clauses, over), found = read(path), []
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        end = time.monotonic() + _SECONDS_TO_COUNT
        for units in ([], *([[over[column]]] for column in columns)):
            task = pool.apply_async(count_with, (clauses + units, over))
            task.wait(max(end - time.monotonic(), 0))
            if not task.ready():
                break
            found.append(task.get())
    return found


def quality(bits: ByteArray, columns: list[int], exact: list[int]) -> str:
    """The largest error of a share; the repeats, and how many chance makes."""
    if len(exact) < 2 or not len(bits):
        return "| |"
    total, drawn = exact[0], len(bits)
    errors = [
        abs(bits[:, at].mean() - n / total) for at, n in zip(columns, exact[1:], strict=False)
    ]
    expected = drawn + total * math.expm1(drawn * math.log1p(-1 / total)) if total < 1e18 else 0
    repeats = drawn - len(np.unique(bits, axis=0))
    return f"{max(errors):.3f} | {repeats:,} ({max(expected, 0):,.0f}) |"


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--timeout", type=float, default=10)
    arguments, ratios = parser.parse_args(words), []
    print(
        "| File | Method | A second | Share off by | Repeats (by chance) | CMSGen: the same | | |"
    )
    print("|---" * 8 + "|")
    for path in arguments.files:
        over = read(path)[1]
        runs = [run(path, over, arguments.timeout) for run in (ours, cmsgen)]
        columns = np.random.default_rng(0).permutation(len(over))[:_VARIABLES].tolist()
        exact = counts(path, columns)
        cells = [
            f"{count / arguments.timeout:,.0f} | {quality(bits, columns, exact)}"
            for count, bits, _ in runs
        ]
        print("|", Path(path).name, "|", runs[0][2], "|", *cells, flush=True)
        ratios += [max(runs[0][0], 1) / runs[1][0]] if runs[1][0] else []
    print(f"\nBy geometric mean, {statistics.geometric_mean(ratios):.1f} times CMSGen's rate.")


if __name__ == "__main__":
    main()
