"""An engine whose search is one generator."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.backbone import PseudoBackbone


class Stepped:
    """The steps yield their efforts. ``credit`` is what is left of the turn, or else owed."""

    steps: Generator[float, None, Outcome | None]
    credit = 0.0

    def stats(self) -> Stats:
        raise NotImplementedError

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """Steps that return no outcome are exhausted."""
        self.credit += turn.effort
        try:
            while self.credit > 0:
                effort = next(self.steps)
                self.credit -= effort
        except StopIteration as end:
            return replace(end.value or Outcome(exhausted=True), stats=self.stats())
        return Outcome(stats=self.stats())
