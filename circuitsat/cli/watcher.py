"""What the command line does with a run's progress."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from circuitsat import Progress
from circuitsat.api.reports.wording import progress_text, property_line
from circuitsat.cli import display
from circuitsat.support.errors import CircuitSatError
from circuitsat.support.terminal import emit, say, warn

if TYPE_CHECKING:
    from circuitsat.api.reports.plots.progress import Timeline


class Watcher:
    """Shows progress and failures, and prints each better cost as an ``o`` line."""

    def __init__(
        self, arguments: argparse.Namespace, prints_answer: bool, lists_verdicts: bool = True
    ) -> None:
        self._lists_verdicts = arguments.verbose or (lists_verdicts and not display.is_live())
        kind = display.LiveProgress if display.is_live() else display.PlainProgress
        self._display = None if arguments.quiet else kind(arguments.verbose)
        self._prints_costs = prints_answer and not arguments.tolerance
        self._has_files = any((arguments.witness, arguments.json, arguments.plot))
        self._cost: int | None = None
        self._failures = self._settled = 0
        self.timeline: Timeline | None = None
        if arguments.plot is not None:
            from circuitsat.api.reports.plots import progress

            self.timeline = progress.Timeline(arguments.plot)

    def __call__(self, progress: Progress) -> None:
        if self._prints_costs and progress.cost != self._cost:
            self.clear()
            self._cost = progress.cost
            self._print_cost(progress)
        self.warn(progress.failures)
        if self._display:
            for result in progress.settled[self._settled :] if self._lists_verdicts else ():
                self.clear()
                say(f"[{result.seconds:6.1f} s] {property_line(result)}")
            self._settled = len(progress.settled)
            self._display.show(progress)
        if self.timeline:
            self.timeline.record(progress)

    def warn(self, failures: Sequence[str]) -> None:
        """Of those that are new."""
        for failure in failures[self._failures :]:
            self.clear()
            self._failures += 1
            warn(failure)

    def _print_cost(self, progress: Progress) -> None:
        """Without standard output, the run goes on only if its answer has somewhere else to go."""
        try:
            emit(progress_text(progress))
        except CircuitSatError:
            if not self._has_files:
                raise

    def clear(self) -> None:
        if self._display:
            self._display.clear()
