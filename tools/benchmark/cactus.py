"""Cactus plots: how many runs each solver finishes within a given time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from circuitsat.api.reports.plots.canvas import Canvas, label
from circuitsat.formats.text.output import write_atomically
from tools.benchmark.records import Measurement
from tools.benchmark.report import grouped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "os^Dv<>P"
_COLUMNS = 2


class Cactus:
    """A panel a suite. A solver looks the same in all of them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._canvas = Canvas(str(path))

    def write(self, runs: Sequence[Measurement]) -> None:
        suites = grouped(runs, lambda run: run.suite)
        solvers = list(dict.fromkeys(run.solver for run in runs))
        columns = 1 if len(suites) < 2 else _COLUMNS
        rows = max(math.ceil(len(suites) / columns), 1)

        def paint(figure: Figure) -> None:
            for place, (suite, own) in enumerate(suites.items(), 1):
                _paint(figure.add_subplot(rows, columns, place), suite, own, solvers)

        write_atomically(self._path, self._canvas.render(6.5 * columns, 4.5 * rows, paint))


def solved_times(runs: Sequence[Measurement]) -> list[float]:
    return sorted(run.seconds for run in runs if run.is_solved)


def _paint(axes: Axes, suite: str, runs: Sequence[Measurement], solvers: Sequence[str]) -> None:
    by_solver = grouped((run for run in runs if run.status != "skipped"), lambda run: run.solver)
    lines, names = [], []
    for solver, own in by_solver.items():
        times, look = solved_times(own), solvers.index(solver)
        marker = _MARKERS[look % len(_MARKERS)]
        lines += axes.plot(range(1, len(times) + 1), times, f"C{look % 10}", marker=marker, ms=4)
        names.append(f"{label(solver)}: {len(times)} of {len(own)}")
    limit = max(run.limit for run in runs)
    lines.append(axes.axhline(limit, color="0.5", linestyle="--", linewidth=1))
    axes.legend(lines, [*names, f"limit: {limit:g} s"], loc="lower right")
    fastest = max(min(solved_times(runs), default=limit / 10), 1e-3)
    axes.set(title=label(suite), xlabel="runs solved", ylabel="seconds", yscale="log")
    axes.set_xlim(0, max(map(len, by_solver.values()), default=1) + 0.5)
    axes.set_ylim(10 ** math.floor(math.log10(min(fastest, limit / 10))), 1.5 * limit)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelleft=False)
    axes.locator_params("x", integer=True)
    axes.grid()
