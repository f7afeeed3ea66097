"""Progress, the stage table and the verdict, on standard error."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Sequence

from circuitsat.cli.streams import say, write_error
from circuitsat.formats.text.faults import counted, printable
from circuitsat.formats.traits import TRAITS, design_with_properties
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.result import Progress, Result, StageReport

_BRIEF_STATS = 4
_MOST_LISTED = 10
_HANDOFF = ("received", "passed")


def describe(instance: Instance) -> str:
    problem = instance.problem
    if isinstance(problem, Design):
        counts = {
            "inputs": len(problem.inputs),
            "latches": len(problem.latches),
            "gates": problem.circuit.num_gates,
            "constraints": len(problem.circuit.constraints),
            "properties": len(problem.properties) * TRAITS[instance.format].has_properties,
            "justice properties": len(problem.justice),
        }
    else:
        hard = int(problem.hard.sum())
        counts = {
            "variables": problem.num_variables,
            "constraints": hard,
            "soft constraints": problem.num_constraints - hard,
        }
    sizes = ", ".join(f"{what} {count:,}" for what, count in counts.items() if count)
    return f"{instance.name}: {sizes or 'empty'}"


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


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def stage_table(stages: Sequence[StageReport], verbose: bool) -> list[str]:
    """Only ``verbose`` shows the hand-off, and lines that are too long for the terminal."""
    directions = _HANDOFF * verbose
    rows = [
        (
            stage.name,
            "-" if stage.worker is None else str(stage.worker),
            f"{stage.seconds:7.2f}",
            *(_handoff(stage, direction) for direction in directions),
            _stats(stage, verbose),
        )
        for stage in stages
    ]
    lines = table([("stage", "worker", "seconds", *directions, "statistics"), *rows])
    if verbose:
        return [*lines, "received, passed: literals that the advice is sure of + whole assignments"]
    width = terminal_width() or sys.maxsize
    return [
        line if len(line) < width else line[:width].rpartition(",")[0] or fitted(line)
        for line in lines
    ]


def hint(instance: Instance, result: Result, has_timeout: bool) -> str:
    """What to try after ``unknown``."""
    if not has_timeout:
        return "hint: try the default recipe, with no --engines, and let it run longer"
    design = design_with_properties(instance)
    more = ["a longer --timeout", "more --jobs"]
    if design and design.is_sequential and result.depth is not None:
        more.append(f"--bound {result.depth} for a bounded pass")
    if design and len(design.properties) > 1 and result.properties is None:
        more.append("--all-properties to see which are hard")
    return f"hint: try {', '.join(more[:-1])} or {more[-1]}"


def verdict(instance: Instance, result: Result, finding: str | None = None) -> str:
    """One line in plain words."""
    credit = f"{result.engine}, " if result.engine else ""
    return (
        f"{result.status}: {finding or _finding(instance, result)} ({credit}{result.seconds:.2f} s)"
    )


def _finding(instance: Instance, result: Result) -> str:
    design = design_with_properties(instance)
    if design and result.property is not None:
        label = design.property_label(result._answer.properties[0])
        return f"property {label} {_failure(result)}; the counterexample is checked"
    cleared = f"no counterexample in frames 0 to {result.depth}"
    states = [stage.state for stage in result.stages if stage.worker is not None]
    spent = set(states) == {"finished"} and not result.properties
    ending = "the engines have nothing left to try" if spent else "stopped without a verdict"
    costing = "" if result.cost is None else f" of cost {result.cost}"
    return {
        Status.SAT: f"found and checked a model{costing}",
        Status.OPTIMUM: f"found and checked a model{costing}, and none costs less",
        Status.UNSAT: "no counterexample exists, at any depth" if design else "no model exists",
        Status.BOUNDED: cleared,
        Status.UNKNOWN: ending + ("" if result.depth is None else f"; {cleared}"),
    }[result.status]


def _failure(result: Result) -> str:
    if result.loop is None:
        return f"fails in frame {result.depth}"
    return f"fails in a loop of frames {result.loop} to {result.depth}"


def property_line(result: Result) -> str:
    line = f"{result._design.property_label(result._answer.properties[0])}: {result.status}"
    if result.status == Status.SAT:
        return f"{line}, {_failure(result)}"
    if result.status == Status.UNSAT or result.depth is None:
        return line
    return f"{line}, holds in frames 0 to {result.depth}"


def tally(result: Result, properties: Sequence[Result]) -> list[str]:
    """A line for each property that is still open, and the count of each status."""
    counts = Counter(each.status for each in properties)
    listed = ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])
    total = counted(len(properties), "property", "properties")
    still_open = [property_line(each) for each in properties if each.status == Status.UNKNOWN]
    if terminal_width() and len(still_open) > _MOST_LISTED:
        still_open[_MOST_LISTED:] = [
            f"and {len(still_open) - _MOST_LISTED} more; --json lists them"
        ]
    return [*still_open, f"{result.status}: of {total}, {listed} ({result.seconds:.2f} s)"]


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
            self._due = progress.seconds + (
                1 if self._verbose else min(1 + progress.seconds / 4, 60)
            )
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


def terminal_width() -> int | None:
    """Of standard error; ``None`` if that is no terminal."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError, AttributeError):
        return None


def fitted(line: str) -> str:
    """Cut short, if it would wrap."""
    width = terminal_width()
    return line if width is None or len(line) < width else f"{line[: width - 4]}..."


def elided(text: str, most: int) -> str:
    """Without its middle, if it is longer than this."""
    head = (most - 2) // 3
    return text if len(text) <= most else f"{text[:head]}..{text[head + 2 - most :]}"


def wrapped(line: str) -> list[str]:
    """Broken between words, if it is too long for the terminal."""
    width = terminal_width()
    if width is None or len(line) < width:
        return [line]
    import textwrap

    return textwrap.wrap(line, width - 1, subsequent_indent="  ", break_on_hyphens=False)


def is_live() -> bool:
    """Whether standard error can be redrawn."""
    return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def progress_display(verbose: bool) -> PlainProgress | LiveProgress:
    return LiveProgress(verbose) if is_live() else PlainProgress(verbose)
