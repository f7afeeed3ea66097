"""Where a process runs after another has changed what it reads, in the same instant.

Both cases are found in a settled netlist. The draft then gets a copy of the logic that the process
reads, on the changed values, and is settled again.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from circuitsat.hdl.nets.clocks import Clock, Timing
from circuitsat.hdl.nets.draft import Draft
from circuitsat.hdl.nets.drivers import written
from circuitsat.hdl.nets.shadows import Shadow
from circuitsat.hdl.nets.signals import Signal
from circuitsat.hdl.nets.writes import Store
from circuitsat.model.words.builder import HIGH, LOW
from circuitsat.model.words.netlist import Cell, Op

Rivals = dict[Clock, dict[Signal, set[Clock]]]
"""For each process: what it reads that others assign with ``=`` at the same edge."""


class Derived(NamedTuple):
    """A clock whose edge may come after some of what its process reads has changed."""

    clock: Clock
    sources: dict[int, int]
    """The inputs that make it and that the process also reads, each with a mask of its bits."""
    causes: list[Signal]
    """The registers that make it."""
    earlier: list[Signal]
    """Those, and all others of their clocks."""
    signals: list[Signal]
    """All that hold a value."""


class Races:
    """What one process assigns with ``=``, another of the same edge may see or not."""

    def __init__(self, draft: Draft, timing: Timing, rivals: Rivals) -> None:
        self._draft = draft
        self._copies: dict[Clock, Shadow] = {}
        for clock, signals in rivals.items():
            copy = self._copies[clock] = _copier(draft, lambda leaf: leaf)
            copy.given |= {wire: wire for wire in timing.barriers}
            copy.given |= {s.wire: draft.wire(s.width, s.address_bits) for s in signals}
        for clock, copy in self._copies.items():
            for signal, writers in rivals[clock].items():
                wire, name = copy.given[signal.wire], signal.name
                draft.bound[wire] = self._either_value(clock, signal, writers)
                draft.wire_names[wire] = f"{name}, which processes exchange by = instead of <="
            draft.bound |= {wire: copy(node) for node, wire in timing.reads[clock].items()}
        for copy in self._copies.values():
            copy.finish()

    def _either_value(self, reader: Clock, signal: Signal, writers: Collection[Clock]) -> int:
        draft, value = self._draft, signal.wire
        what = f"whether the process at {reader.place} runs before or after = changes {signal.name}"
        for update in (u for u in signal.updates if u.clock in writers and u.blocking):
            assert update.clock is not None
            is_later, seen = draft.free(1, what, update.place), self._copies.get(update.clock, int)
            for address, pieces in update.blocking:
                changes = pieces.mapped(seen).under(is_later)
                if signal.is_memory:
                    value = written(draft, value, [Store(seen(address), changes)])
                else:
                    value = changes.over(value)
        return value


def sample_late(draft: Draft, timing: Timing, derived: Derived) -> None:
    """A clock that registers make has its edge after they, and all their kin, have changed.

    What an input changes along with a clock, the process may see or not.
    """
    clock, sources, causes, earlier, signals = derived
    is_late = draft.any_of(draft.invert(draft.equal(s.wire, s.before)) for s in causes)
    what = "whether the process runs before or after its clock changes what it reads"
    sees = draft.free(1, what, clock.place) if sources else LOW
    latches = {s for s in signals if sources and any(update.is_latch for update in s.updates)}
    held = draft.words.cone(latch.before for latch in latches)
    unchanged = draft.constants.union(n for n in held if draft.cells[n].op is Op.STATE)

    def of_leaf(leaf: int) -> int:
        old = leaf if leaf in unchanged else timing.previous(leaf)
        if leaf not in sources:
            return old
        mask = draft.const(sources[leaf], draft.width(leaf))
        change = draft.binary(Op.AND, draft.binary(Op.XOR, old, leaf), mask)
        return draft.ite(sees, draft.binary(Op.XOR, old, change), old)

    copy = _copier(draft, of_leaf)
    vectors = (wire for wire in timing.barriers if not draft.cells[wire].address_bits)
    copy.given |= {wire: timing.previous(wire) for wire in vectors}
    copy.given |= {signal.wire: signal.before for signal in signals if signal not in latches}
    is_new = is_late if sources else HIGH
    copy.given |= {signal.wire: draft.ite(is_new, signal.wire, signal.before) for signal in earlier}
    for node, wire in timing.delayed_reads[clock].items():
        draft.bound[wire] = draft.ite(draft.either(is_late, sees), copy(node), draft.bound[wire])
    copy.finish()


def _copier(draft: Draft, of_leaf: Callable[[int], int]) -> Shadow:
    def rule(node: int, cell: Cell) -> int:
        if cell.op is Op.CONST or (cell.address_bits and not cell.args):
            return node
        return draft.like(cell, [copy(arg) for arg in cell.args]) if cell.args else of_leaf(node)

    copy = Shadow(draft, rule)
    return copy
