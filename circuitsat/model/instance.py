"""A problem as it was read."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias

from circuitsat.model.arrays import IntArray
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design, Trace
from circuitsat.model.hybrid import Hybrid

if TYPE_CHECKING:
    from circuitsat.model.words.netlist import Run, Words

Problem: TypeAlias = Design | Cnf | Hybrid
Format: TypeAlias = Literal[
    "aag", "aig", "bc", "bench", "cnf", "wcnf", "hybrid", "opb", "btor2", "blif"
]


class WordLevel(Protocol):
    """The netlist that a design was blasted from, and the maps between their traces."""

    @property
    def words(self) -> Words: ...

    @property
    def design(self) -> Design: ...

    @property
    def bits(self) -> dict[int, IntArray]:
        """The literals of each named node, the least significant first; an array's word by word."""

    def lift(self, trace: Trace) -> Run: ...

    def push(self, run: Run) -> Trace: ...


@dataclass(frozen=True, eq=False)
class Instance:
    """What ``load`` returns. Public are ``name``, ``format``, ``warnings`` and ``premises``."""

    problem: Problem
    format: Format
    """Decides the convention in which an answer is written."""
    name: str = "<memory>"
    warnings: tuple[str, ...] = ()
    """What the reader accepted but found odd, one line each."""
    helper_variables: int = 0
    """How many of the last variables the reader added; an answer leaves them out."""
    helper_constraints: int = 0
    """How many of the last constraints define those variables, and so can never be soft."""
    premises: tuple[str, ...] = ()
    """Of a miter: what a proof of equivalence takes for granted."""
    leaf_literals: IntArray | None = None
    """How an ASCII AIGER file numbers its inputs and then its latches."""
    variable_names: tuple[str, ...] = ()
    """Those of a formula's last variables before the helpers, if they are not called by number."""
    word_level: WordLevel | None = None
    clock: int | None = None
    """The literal of the input on whose rise the latches step, if the file says so."""

    @property
    def num_visible(self) -> int:
        """A formula's variables, without the helpers."""
        assert not isinstance(self.problem, Design)
        return self.problem.num_variables - self.helper_variables

    @cached_property
    def named_variables(self) -> dict[str, int]:
        first = self.num_visible - len(self.variable_names) + 1
        return {name: number for number, name in enumerate(self.variable_names, first)}
