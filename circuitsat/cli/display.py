"""Progress, the stage table and the verdict, on standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from circuitsat import Progress, StageReport
from circuitsat.support.terminal import fitted, say, table, terminal_width, write_error
from circuitsat.support.text import printable

_BRIEF_STATS = 4
_HANDOFF = ("received", "passed")


def _number(value: int | float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if isinstance(value, int) or abs(value) >= 1000 else f"{value:.3g}"


def _handoff(stage: StageReport, direction: str) -> str:
    if f"{direction}_literals" not in stage.stats:
        return "-"
    literals, best = (stage.stats[f"{direction}_{part}"] for part in ("literals", "assignments"))
    return f"{_number(literals)} + {best}"


def _stats(stage: StageReport, verbose: bool) -> str:
    own = [item for item in stage.stats.items() if not item[0].startswith(_HANDOFF)]
    shown = own if verbose else own[:_BRIEF_STATS]
    return ", ".join(f"{key.replace('_', ' ')} {_number(value)}" for key, value in shown)


def stage_table(stages: Sequence[StageReport], verbose: bool) -> list[str]:
    """Only ``verbose`` shows the hand-off, and lines that are too long for the terminal."""
    directions = _HANDOFF * verbose
    rows = [("stage", "worker", "seconds", *directions, "statistics")]
    for stage in stages:
        worker = "-" if stage.worker is None else str(stage.worker)
        advice = (_handoff(stage, direction) for direction in directions)
        rows.append((stage.name, worker, f"{stage.seconds:7.2f}", *advice, _stats(stage, verbose)))
    lines = table(rows)
    if verbose:
        return [*lines, "received, passed: literals that the advice is sure of + whole assignments"]
    width = terminal_width() or sys.maxsize
    return [
        line if len(line) < width else line[:width].rpartition(",")[0] or fitted(line)
        for line in lines
    ]


def _headline(progress: Progress) -> str:
    parts = [] if progress.depth is None else [f"depth {progress.depth} cleared"]
    parts += [f"{len(progress.settled)} settled"] if progress.settled else []
    parts += [] if progress.cost is None else [f"cost {progress.cost}"]
    return f"[{progress.seconds:6.1f} s] " + (", ".join(parts) or "searching")


class PlainProgress:
    """Lines for a pipe or a log, further apart as the run goes on."""

    def __init__(self, verbose: bool) -> None:
        self._verbose = verbose
        self._due = 0.5

    def show(self, progress: Progress) -> None:
        if progress.seconds >= self._due:
            pause = 1 if self._verbose else min(1 + progress.seconds / 4, 60)
            self._due = progress.seconds + pause
            running = ", ".join(s.name for s in progress.stages if s.state == "running")
            say(f"{_headline(progress)}; running {running or 'nothing yet'}")

    def clear(self) -> None:
        """Plain lines stay."""


class LiveProgress:
    """A block that is redrawn in place on a terminal."""

    def __init__(self, verbose: bool) -> None:
        self._verbose = verbose
        self._height = 0

    def show(self, progress: Progress) -> None:
        columns, rows = os.get_terminal_size(sys.stderr.fileno())
        stages = [
            (f"  {s.name}", s.state, f"{s.seconds:.1f} s", _stats(s, self._verbose))
            for s in progress.stages
        ]
        lines = [_headline(progress), *table(stages)][: max((rows or 24) - 1, 1)]
        block = "".join(printable(line)[: (columns or 80) - 1] + "\n" for line in lines)
        write_error(self._eraser() + block)
        self._height = len(lines)

    def clear(self) -> None:
        write_error(self._eraser())
        self._height = 0

    def _eraser(self) -> str:
        return f"\r\x1b[{self._height}A\x1b[J" if self._height else ""


def is_live() -> bool:
    """Whether standard error can be redrawn."""
    return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
