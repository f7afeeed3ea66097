"""An engine whose search is one generator."""

from __future__ import annotations

from collections.abc import Generator

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Answer


class Stepped:
    """The steps yield their efforts, and return the answer if there is one."""

    def __init__(self, steps: Generator[float, None, Answer | None]) -> None:
        self._steps = steps
        self._credit = 0.0

    def stats(self) -> Stats:
        raise NotImplementedError

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        self._credit += turn.effort
        try:
            while self._credit > 0:
                self._credit -= next(self._steps)
        except StopIteration as end:
            answer = end.value or Answer()
            return Outcome(answer.status, answer.evidence, stats=self.stats(), exhausted=True)
        return Outcome(stats=self.stats())
