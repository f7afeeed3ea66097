"""Each engine's progress over the time of a run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from circuitsat.api.reports.plots.canvas import Canvas, label
from circuitsat.model.evidence import Status
from circuitsat.pipeline.conclusion import StageReport
from circuitsat.pipeline.result import Progress, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SAMPLES = 1000
_MOST_ROWS = 24
_COLUMNS = 3
# A stage's panel shows the first of these that it reports: how near it is, or else its work.
_MEASURES = (
    *("cost", "lower_bound", "falsified", "fewest_violated", "least_cost"),
    *("frame", "k", "merged", "discoveries", "conflicts", "patterns"),
)

Key = tuple[str, int | None]
History = Sequence[StageReport | None]


class _Curve(NamedTuple):
    title: str
    measure: str
    colour: str
    points: list[tuple[float, float]]


class Timeline:
    """Keeps a bounded number of evenly spaced samples, however long the run."""

    def __init__(self, path: str) -> None:
        self._canvas = Canvas(path)
        self._samples = [Progress(0, None, None, (), ())]
        self._spacing = 0.0

    def record(self, progress: Progress) -> None:
        if progress.seconds - self._samples[-1].seconds >= self._spacing:
            self._samples.append(progress)
        if len(self._samples) > _MOST_SAMPLES:
            self._samples = self._samples[::2]
            self._spacing = progress.seconds / len(self._samples)

    def finish(self, result: Result) -> None:
        cleared = self._samples[-1].depth if result.status == Status.SAT else result.depth
        self._samples.append(Progress(result.seconds, cleared, result.cost, result.stages, ()))

    def draw(self, name: str, verdict: str) -> bytes:
        stages = [{(s.name, s.worker): s for s in sample.stages} for sample in self._samples]
        keys = sorted(stages[-1], key=lambda key: key[1] or 0)[:_MOST_ROWS]
        names = list(dict.fromkeys(name for name, _ in keys))
        colours = {key: f"C{names.index(key[0]) % 10}" for key in keys}
        times = [sample.seconds for sample in self._samples]
        histories = {key: [sample.get(key) for sample in stages] for key in keys}
        depths = [(s.seconds, float(s.depth)) for s in self._samples if s.depth is not None]
        costs = [(s.seconds, _plottable(s.cost)) for s in self._samples if s.cost is not None]
        overall = {"last frame cleared": depths, "best cost": costs}
        curves = [_Curve("all workers", what, "black", points) for what, points in overall.items()]
        curves += [_curve(key, colours[key], times, history) for key, history in histories.items()]
        curves = [curve for curve in curves if curve.points]
        heights = [0.7 + 0.25 * len(keys)] + [1.9] * math.ceil(len(curves) / _COLUMNS)

        def paint(figure: Figure) -> None:
            figure.suptitle(f"{label(name)}\n{label(verdict)}")
            grid = figure.add_gridspec(len(heights), _COLUMNS, height_ratios=heights)
            top = figure.add_subplot(grid[0, :])
            _paint_activity(top, times, histories, colours)
            for place, curve in enumerate(curves, _COLUMNS):
                _paint_curve(figure.add_subplot(grid[place], sharex=top), curve)

        return self._canvas.render(11, sum(heights) + 1.2, paint)


def _plottable(number: float) -> float:
    """Costs are integers of any size."""
    return float(max(min(number, 1e300), -1e300))


def _title(key: Key) -> str:
    return f"{label(key[0])}, worker {key[1]}"


def _curve(key: Key, colour: str, times: Sequence[float], history: History) -> _Curve:
    last = history[-1].stats if history[-1] else {}
    numeric = [name for name, value in last.items() if not isinstance(value, str)]
    measure = next((name for name in (*_MEASURES, *numeric) if name in numeric), "")
    values = (stage.stats.get(measure) if stage else None for stage in history)
    samples = zip(times, values, strict=True)
    points = [(at, _plottable(value)) for at, value in samples if isinstance(value, int | float)]
    return _Curve(_title(key), measure.replace("_", " "), colour, points)


def _paint_activity(
    axes: Axes, times: Sequence[float], histories: Mapping[Key, History], colours: dict[Key, str]
) -> None:
    """A bar's thickness is the share of that moment for which the stage ran."""
    spans = np.maximum(np.diff(times), 1e-9)
    for row, (key, history) in enumerate(histories.items()):
        busy = np.diff([stage.seconds if stage else 0 for stage in history])
        half = 0.4 * np.clip(busy / spans, 0, 1)
        axes.axhline(row, color="0.9", linewidth=0.5, zorder=0)
        axes.stairs(row + half, times, baseline=row - half, fill=True, color=colours[key])
    axes.set_yticks(range(len(histories)), [_title(key) for key in histories])
    axes.set(xlim=(0, 1.01 * max(times[-1], 1e-3)), ylim=(max(len(histories), 1) - 0.4, -0.6))
    axes.set(title="When each stage ran", xlabel="seconds")


def _paint_curve(axes: Axes, curve: _Curve) -> None:
    times, values = zip(*curve.points, strict=True)
    axes.plot(times, values, "o-", drawstyle="steps-post", color=curve.colour, markevery=[-1], ms=4)
    axes.set(title=curve.title, xlabel="seconds", ylabel=curve.measure)
    axes.locator_params("y", integer=True, nbins=5, min_n_ticks=1)
    axes.grid()
