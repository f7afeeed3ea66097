"""An abstraction as a design. Its traces are replayed on the real tables, and refine it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.instance import WordLevel
from circuitsat.model.relevance import idle_inputs, is_affordable
from circuitsat.model.replay import watch
from circuitsat.model.words.netlist import Goal, Memory, Op, Run, Words
from circuitsat.model.words.simulation import simulate
from circuitsat.support.errors import InternalError
from circuitsat.transform.words.abstraction import Abstracter, Detail, Plan
from circuitsat.transform.words.tables import Table, rigid_nodes, tables_of
from circuitsat.transform.words.view import WordsView, blast, numbers_of

# The bits of all memories. Beyond this they stay whole.
_MOST_EXPANDED = 1 << 17
_MOST_SLOTS, _MOST_FOR_AN_OPERATOR = 6, 2
_FIRST_WINDOW, _LONGEST_WINDOW = 4, 256


class Abstraction:
    """A ``WordLevel`` of the real ``words``. Only if it has no detail can it ``push`` a run."""

    is_exact = False

    def __init__(
        self,
        words: Words,
        plan: Plan,
        on_tick: Callable[[], object] = bool,
        also: Sequence[int] = (),
    ) -> None:
        made = Abstracter(words, plan)
        named = [
            *also,
            *words.goal_nodes(),
            *(name.node for name in (*words.names, *words.outputs)),
        ]
        shown = {node: made.image[node] for node in named if made.has(node)}
        own = [node for port in made.ports.values() for node in port]
        self._view, self._ports = blast(made.words, on_tick, [*shown.values(), *own]), made.ports
        self.words, self.plan, self.design = words, plan, self._view.design
        self.bits: dict[int, IntArray] = dict.fromkeys(named, ints())
        self.bits |= {node: self._view.bits[image] for node, image in shown.items()}

    def lift(self, trace: Trace) -> Run:
        """A memory starts with the words that are first read from it."""
        count, seen = len(self.words.cells), self._seen(trace)
        run = [{n: v for n, v in frame.items() if n < count} for frame in self._view.lift(trace)]
        for table in (table for table in self.plan if table.start is not None):
            reads = [
                seen[port][at] for at in reversed(range(len(run))) for port in table.ports[::-1]
            ]
            run[0][table.start or 0] = Memory(0, dict(reads))
        return run

    def push(self, run: Run) -> Trace:
        frames = zip(run, self._replayed(run), strict=True)
        ports = self._ports.items()
        return self._view.push([at | {p.free: real[n] for n, p in ports} for at, real in frames])

    def leaves(self, inputs: BoolArray, latches: BoolArray) -> list[int]:
        """As in ``WordsView``. A free word may be one with which its memory starts."""
        starts = {self._ports[n].free: table.start for table in self.plan for n in table.ports}
        return [starts.get(leaf) or leaf for leaf in self._view.leaves(inputs, latches)]

    def refined(self, trace: Trace, number: int, foresees: bool) -> Plan:
        """For a trace that ends where it fails this property, but not on the real tables."""
        rigid, design = rigid_nodes(self.words), self.design
        seen, real = self._seen(trace), list(self._replayed(self.lift(trace), rigid))
        wrong = [
            (frame, port, table)
            for frame, values in enumerate(real)
            for table in self.plan
            for port in table.ports
            if seen[port][frame][1] != values[port]
        ]
        if not wrong:
            raise InternalError("a trace fails on words, though it reads the true ones")
        if is_affordable(design, trace):
            matters = np.zeros((len(real), design.circuit.num_nodes), np.bool_)
            matters[:, design.inputs] = ~idle_inputs(design, trace, number)
            free = {node: self._view.bits[port.free] >> 1 for node, port in self._ports.items()}
            wrong = [each for each in wrong if matters[each[0], free[each[1]]].any()] or wrong
        plan = dict(self.plan)
        for table, (frame, port) in {table: at for *at, table in wrong}.items():
            slots, prophecies, window = plan.pop(table)
            most = _MOST_FOR_AN_OPERATOR if table.state is None else _MOST_SLOTS
            has_room = len(slots) + len(prophecies) < most
            chosen = self._rigid_addresses(table, port, seen[port][frame][0], rigid, real[0])
            if has_room and (new := [node for node in chosen if node not in slots]):
                plan[table] = Detail((*slots, new[0]), prophecies, window)
            elif foresees and has_room:
                plan[table] = Detail(slots, (*prophecies, (port, trace.depth - frame)), window)
            elif not foresees and window < min(trace.depth, _LONGEST_WINDOW):
                plan[table] = Detail(slots, prophecies, max(2 * window, _FIRST_WINDOW))
        return plan

    def _rigid_addresses(
        self, table: Table, port: int, address: int, rigid: list[int], values: dict[int, Any]
    ) -> list[int]:
        """Those that equal the address which the port has in the trace."""
        cells, own = self.words.cells, self.words.cells[port].args[1]
        if table.state is None or own in rigid or cells[own].op is Op.CONST:
            return [own] * (table.state is not None)
        width = cells[own].width
        near = sorted(rigid, key=lambda node: abs(cells[node].width - width))
        return [
            n for n in near if abs(cells[n].width - width) < 2 and values[n] % 2**width == address
        ]

    def _seen(self, trace: Trace) -> dict[int, list[tuple[int, int]]]:
        """The address and the word of each port in each frame."""
        parts = [self._view.bits[node] for port in self._ports.values() for node in port[1:]]
        rows = watch(self.design, trace, ints(np.concatenate([ints(), *parts])))
        columns = map(numbers_of, np.split(rows, np.cumsum([*map(len, parts)], dtype=int), axis=1))
        return {port: [*zip(next(columns), next(columns), strict=True)] for port in self._ports}

    def _replayed(self, run: Run, also: Sequence[int] = ()) -> Iterator[dict[int, Any]]:
        """The true word of each port."""
        cells, states = self.words.cells, {n: t.state for t in self.plan for n in t.ports}
        for values in simulate(self.words, run, [*states, *also]):
            yield {node: values[node] for node in also} | {
                port: values[port] if state is None else values[state][values[cells[port].args[1]]]
                for port, state in states.items()
            }


def lowered(
    words: Words, on_tick: Callable[[], object] = bool, also: Sequence[int] = ()
) -> WordsView | Abstraction:
    """Blasted, but without its memories if they are large and no property is of justice."""
    has_arrays = any(words.cells[state].address_bits for state in words.states)
    memories = [t for t in tables_of(words) if t.bits] if has_arrays and not words.justice else []
    if sum(table.bits for table in memories) > _MOST_EXPANDED:
        return Abstraction(words, dict.fromkeys(memories, Detail()), on_tick, also)
    return blast(words, on_tick, also)


def question_of(view: WordLevel, design: Design) -> Words | None:
    """The netlist with the goals of this design, unless that differs from the view's in more."""
    own, cells = view.design, view.words.cells
    nodes = {int(x[0]): n for n, x in view.bits.items() if len(x) == 1 > cells[n].address_bits}
    goals = [literals.tolist() for literals in (design.properties, design.circuit.constraints)]
    is_same = design.circuit.fanins is own.circuit.fanins and design.resets is own.resets
    if not (is_same and design.next is own.next and nodes.keys() >= {*goals[0], *goals[1]}):
        return None
    bad, kept = ([Goal("", (nodes[literal],)) for literal in each] for each in goals)
    return replace(view.words, bad=bad, constraints=kept, names=[], outputs=[])
