"""Progress, the stage table and the verdict, on standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from circuitsat.cli.streams import say, write_error
from circuitsat.formats.faults import printable
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.model.weights import hard_rows
from circuitsat.pipeline.report import Progress, Result, StageReport

_BRIEF_STATS = 4
_HANDOFF = ("received", "passed")


def describe(instance: Instance) -> str:
    problem = instance.problem
    if isinstance(problem, Design):
        counts = {
            "inputs": len(problem.inputs),
            "latches": len(problem.latches),
            "gates": problem.circuit.num_gates,
            "constraints": len(problem.circuit.constraints),
            "properties": len(problem.properties) * (instance.format != "bc"),
        }
    else:
        hard = int(hard_rows(problem.weights, problem.num_constraints).sum())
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
    """A hand-off is shown as confident literals + whole assignments."""
    rows = [
        (
            stage.name,
            "-" if stage.worker is None else str(stage.worker),
            f"{stage.seconds:7.2f}",
            *(_handoff(stage, direction) for direction in _HANDOFF),
            _stats(stage, verbose),
        )
        for stage in stages
    ]
    return table([("stage", "worker", "seconds", *_HANDOFF, "statistics"), *rows])


def verdict(instance: Instance, result: Result, finding: str | None = None) -> str:
    """One line in plain words."""
    credit = f"{result.engine}, " if result.engine else ""
    return (
        f"{result.status}: {finding or _finding(instance, result)} ({credit}{result.seconds:.2f} s)"
    )


def property_label(design: Design, number: int) -> str:
    name = design.symbols.properties.get(number)
    return f"b{number}" + (f" ({name})" if name else "")


def _finding(instance: Instance, result: Result) -> str:
    problem = instance.problem
    checks = isinstance(problem, Design) and instance.format != "bc"
    if isinstance(problem, Design) and checks and result.property is not None:
        label = property_label(problem, result.property)
        return f"property {label} fails in frame {result.depth}; the counterexample is checked"
    cleared = f"no counterexample in frames 0 to {result.depth}"
    states = [stage.state for stage in result.stages if stage.worker is not None]
    spent = set(states) == {"finished"} and not result._findings
    ending = "the engines have nothing left to try" if spent else "stopped without a verdict"
    costing = "" if result.cost is None else f" of cost {result.cost}"
    return {
        Status.SAT: f"found and checked a model{costing}",
        Status.OPTIMUM: f"found and checked a model{costing}, and none costs less",
        Status.UNSAT: "no counterexample exists, at any depth" if checks else "no model exists",
        Status.BOUNDED: cleared,
        Status.UNKNOWN: ending + ("" if result.depth is None else f"; {cleared}"),
    }[result.status]


def _headline(progress: Progress) -> str:
    parts = [] if progress.depth is None else [f"depth {progress.depth} cleared"]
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


def progress_display(verbose: bool) -> PlainProgress | LiveProgress:
    live = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return LiveProgress(verbose) if live else PlainProgress(verbose)
