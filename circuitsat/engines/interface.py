"""The one interface of all engines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias, runtime_checkable

from circuitsat.engines.ledger import Ledger, ignore
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Answer
from circuitsat.model.facts import Facts
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.source import Combinational
from circuitsat.transform.view import View

Stats: TypeAlias = dict[str, int | float | str]
WARNING = "warning"
"""The statistic whose text the user is told once, beside the failures of stages."""


@dataclass(frozen=True)
class Turn:
    """What the scheduler gives an engine for one call of ``run``."""

    effort: float
    """The budget in nominal seconds. An engine converts it to its own count of work at a fixed
    rate and never reads a clock, so that a run can repeat exactly."""
    exclusive: bool = False
    """No other stage waits for this worker, so the engine may overrun its budget at will."""

    best_cost: int | None = None
    """Weighted problems: the cost of the best assignment that any engine has found."""
    target_cost: int | None = None
    """Weighted problems: the run ends once an assignment costs no more than this, and ``UNSAT``
    means that none does."""
    improved: Callable[[Assignment], None] = ignore
    """Weighted problems: takes each better assignment that satisfies the hard constraints. It
    checks the whole problem, so call it every few tens of milliseconds of work at the most."""

    scratch: str | None = None
    """A folder for evidence that is too large for a message; it lasts as long as the run."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome(Answer):
    """An answer about the representation that the engine was given, and how the turn went.

    On a weighted problem ``SAT`` only offers an assignment, and the run goes on.
    """

    backbone: PseudoBackbone | None = None
    stats: Stats = field(default_factory=dict)
    """Totals over all the turns of this engine."""
    reduced: View[Combinational] | DesignView | None = None
    """An equisatisfiable, simpler problem, from which all later stages then start."""
    progress: bool = False
    """This turn got further than any before it, so the stage deserves more time."""
    exhausted: bool = False
    """Further turns on this problem would achieve nothing."""


@runtime_checkable
class Portable(Protocol):
    """An engine for designs that outlives a reduction. Any other is set up anew."""

    def follow(self, reduction: DesignView, ledger: Ledger) -> None: ...


@runtime_checkable
class Sharing(Protocol):
    """An engine for designs that proves lemmas, and can use those of others."""

    def new_facts(self) -> Facts:
        """Its own since the last call."""

    def learn(self, facts: Facts) -> None: ...

    def propose(self, guesses: Facts) -> None:
        """Before its first turn. It proves whichever it uses."""


class Engine(Protocol):
    """A search that keeps its state between turns."""

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome: ...
