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
from circuitsat.model.words.netlist import Cell, Op

Rivals = dict[Clock, dict[Signal, set[Clock]]]
"""For each process: what it reads that others assign with ``=`` at the same edge."""


class Derived(NamedTuple):
    """A clock that the registers ``causes`` make. ``earlier`` has their kin too."""

    clock: Clock
    causes: list[Signal]
    earlier: list[Signal]
    later: list[Signal]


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
    """A clock that registers make has its edge after they, and all their kin, have changed."""
    clock, causes, earlier, later = derived
    copy = _copier(draft, lambda leaf: leaf if leaf in draft.constants else timing.previous(leaf))
    vectors = (wire for wire in timing.barriers if not draft.cells[wire].address_bits)
    copy.given |= {wire: timing.previous(wire) for wire in vectors}
    copy.given |= {signal.wire: signal.wire for signal in earlier}
    copy.given |= {signal.wire: signal.before for signal in later}
    is_late = draft.any_of(draft.invert(draft.equal(s.wire, s.before)) for s in causes)
    for node, wire in timing.delayed_reads[clock].items():
        draft.bound[wire] = draft.ite(is_late, copy(node), draft.bound[wire])
    copy.finish()


def _copier(draft: Draft, of_leaf: Callable[[int], int]) -> Shadow:
    def rule(node: int, cell: Cell) -> int:
        if cell.op is Op.CONST or (cell.address_bits and not cell.args):
            return node
        return draft.like(cell, [copy(arg) for arg in cell.args]) if cell.args else of_leaf(node)

    copy = Shadow(draft, rule)
    return copy
