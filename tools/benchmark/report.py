"""The table with a row a file, and the summary of each suite."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from typing import TypeVar

from tools.benchmark.records import Measurement

Key = TypeVar("Key", bound=Hashable)
NAME_WIDTH = 36
CELL_WIDTH = 20


def grouped(
    runs: Iterable[Measurement], key: Callable[[Measurement], Key]
) -> dict[Key, list[Measurement]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return groups


def par2(run: Measurement) -> float:
    return run.seconds if run.is_solved else 2 * run.limit


def heading(suite: str, solvers: Sequence[str]) -> str:
    return "\n" + _line(suite, solvers, solvers)


def row(runs: Sequence[Measurement], solvers: Sequence[str]) -> str:
    """One file's line, and under it a line for each wrong answer and crash."""
    by_solver = grouped(runs, lambda run: run.solver)
    lines = [_line(Path(runs[0].file).name, [_cell(by_solver[name]) for name in solvers], solvers)]
    for run in runs:
        if run.wrong or run.status == "crash":
            lines.append(f"  ! {run.solver}, seed {run.seed}: {_printable(run.wrong or run.note)}")
    return "\n".join(lines)


def summary(runs: Sequence[Measurement], stats: Sequence[str] = (), replay: bool = False) -> str:
    """The totals of one suite. ``stats`` names statistics whose medians are added.

    ``replay`` adds what the first two, three and more solvers would do side by side.
    """
    by_solver = grouped(runs, lambda run: run.solver)
    peers = [run for run in runs if run.is_peer]
    names = list(by_solver)
    for count in range(2, len(names) + 1 if replay else 0):
        by_solver[f"first {count}"] = _union([run for run in runs if run.solver in names[:count]])
    if len({run.solver for run in peers}) > 1:
        by_solver["any peer"] = _union(peers)
    costed = [run for run in runs if run.is_optimisation and not run.wrong]
    best = {key: min(map(_cost, group)) for key, group in grouped(costed, lambda r: r.row).items()}
    titles = ["", "solved", "PAR-2", "median s", "peak MB", "wrong", "crashes", "skipped"]
    table = [[*titles, *(["best cost", "mean cost"] if best else []), *stats]]
    for name, own in by_solver.items():
        costs = _cost_cells(own, best) if best else []
        table.append([name, *_totals(own), *costs, *(_median_stat(own, stat) for stat in stats)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in table
    ]
    for name, own in by_solver.items():
        engines = Counter(run.engine for run in own if run.is_solved and run.engine)
        if len(engines) > 1:
            lines.append(
                f"{name}, by engine: " + ", ".join(f"{e} {n}" for e, n in engines.most_common())
            )
    return "".join(f"\n{line}" for line in lines)


def _printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)[1:-1]


def _line(name: str, cells: Sequence[str], solvers: Sequence[str]) -> str:
    widths = [max(CELL_WIDTH, len(solver)) for solver in solvers]
    first = _printable(name)[-NAME_WIDTH:].ljust(NAME_WIDTH)
    return "  ".join([first, *map(str.rjust, cells, widths)])


def _cell(runs: Sequence[Measurement]) -> str:
    """The verdict and median time of one solver's seeds on one file."""
    if any(run.wrong for run in runs):
        return "WRONG"
    if any(run.status == "crash" for run in runs):
        return "CRASH"
    if all(run.status == "skipped" for run in runs):
        return "skipped"
    solved = [run for run in runs if run.is_solved]
    costs = [_cost(run) for run in runs if run.is_optimisation]
    words = [f"{len(solved)}/{len(runs)}"] if 0 < len(solved) < len(runs) else []
    if solved:
        words.append(solved[0].status + ("" if solved[0].depth is None else f"@{solved[0].depth}"))
    if costs:
        words.append(f"o={costs[0]}" if len(set(costs)) == 1 else f"o={fmean(costs):.1f}")
    if solved:
        words.append(f"{median(run.seconds for run in solved):.2f}")
    return " ".join(words) or "-"


def _cost(run: Measurement) -> int:
    return run.cost or 0


def _union(runs: Sequence[Measurement]) -> list[Measurement]:
    """For each file and seed, the best run of any solver."""

    def rank(run: Measurement) -> tuple[object, ...]:
        failed = bool(run.wrong) or run.status == "crash"
        return par2(run), failed, run.status == "skipped", not run.is_optimisation, _cost(run)

    groups = grouped(runs, lambda run: (run.row, run.seed)).values()
    return [replace(min(group, key=rank), stats={}) for group in groups]


def _totals(runs: Sequence[Measurement]) -> list[str]:
    made = [run for run in runs if run.status != "skipped"]
    return [
        f"{sum(run.is_solved for run in made)}/{len(made)}",
        f"{fmean(map(par2, made)):.3f}" if made else "-",
        f"{median(map(par2, made)):.3f}" if made else "-",
        f"{max(run.memory_mb for run in runs):.0f}",
        str(sum(bool(run.wrong) for run in runs)),
        str(sum(run.status == "crash" for run in runs)),
        str(len(runs) - len(made)),
    ]


def _cost_cells(runs: Sequence[Measurement], best: dict[tuple[str, str, str], int]) -> list[str]:
    """How often the best cost of any run was reached; the mean cost, if each run has one."""
    asked = [run for run in runs if run.row in best and run.status != "skipped"]
    costed = [run for run in asked if run.is_optimisation and not run.wrong]
    mean = f"{fmean(map(_cost, costed)):.1f}" if costed and costed == asked else "-"
    return [f"{sum(run.cost == best[run.row] for run in costed)}/{len(asked)}", mean]


def _median_stat(runs: Sequence[Measurement], name: str) -> str:
    values = [run.stats[name] for run in runs if name in run.stats]
    return f"{median(values):.6g}" if values else "-"
