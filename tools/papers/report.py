"""What an experiment works with, and what it leaves: a table and a picture."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from circuitsat.api.reports.plots.canvas import Canvas

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")
_MARKERS = "os^Dv<>P*"


@dataclass(frozen=True)
class Lab:
    """A ``quick`` one takes the first problem of each kind and one seed, to try the scripts out."""

    pool: Executor
    quick: bool

    def some(self, items: Iterable[T]) -> list[T]:
        return list(itertools.islice(items, 1 if self.quick else None))

    def seeded(self, run: Callable[[int], T], seeds: int) -> Iterable[T]:
        """The runs start now, and their results are there to be read once."""
        return self.pool.map(run, self.some(range(1, seeds + 1)))


@dataclass(frozen=True)
class Finding:
    title: str
    method: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    axis: str
    series: Mapping[str, Sequence[float]]
    """A value for each row, to draw. An infinite one is marked at the top."""
    is_logarithmic: bool = False

    def markdown(self) -> str:
        rows = self.header, ["---"] * len(self.header), *self.rows
        table = "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
        return f"## {self.title}\n\n{self.method}\n\n{table}\n"

    def picture(self) -> bytes:
        return Canvas("plot.png").render(8, 4.5, self._paint)

    def _paint(self, figure: Figure) -> None:
        axes = figure.add_subplot(title=self.title, ylabel=self.axis)
        for look, (name, values) in enumerate(self.series.items()):
            shift = 0.6 * (look + 0.5) / len(self.series) - 0.3
            places = [row + shift for row in range(len(values))]
            axes.plot(places, values, f"C{look}{_MARKERS[look]}", label=name.replace("`", ""))
            beyond = [x for x, value in zip(places, values, strict=True) if value == math.inf]
            top = axes.get_xaxis_transform()
            axes.plot(beyond, [1] * len(beyond), f"C{look}x", transform=top, clip_on=False)
        if self.is_logarithmic:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:,.0f}")
            axes.tick_params(which="minor", labelleft=False)
        names = [str(row[0]) for row in self.rows]
        axes.set_xticks(range(len(names)), names, rotation=20, ha="right")
        axes.grid(axis="y")
        figure.legend(loc="outside right center")


def count(steps: float, cutoff: int) -> str:
    return f"over {cutoff:,}" if steps == math.inf else f"{steps:,.0f}"
