"""A netlist without its tables. A read gives any word, unless the plan tells it better.

Every run of the netlist is one of its abstraction, and fails there in the same frame: let the free
words be the true ones, and let each prophecy be the address that its port will have.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from circuitsat.model.words.builder import HIGH, LOW
from circuitsat.model.words.netlist import Goal, Op, Words
from circuitsat.model.words.operators import WordBuilder
from circuitsat.transform.words.tables import Table


class Detail(NamedTuple):
    """What is known of a table."""

    slots: tuple[int, ...] = ()
    """Nodes that never change. The words at those addresses are kept."""
    prophecies: tuple[tuple[int, int], ...] = ()
    """For a port and a number of frames, the word at an address that is guessed at the start. A
    failure counts only if the port had that address so many frames before."""
    window: int = -1
    """A read agrees with the other reads and the writes of so many frames before, and its own."""


Plan: TypeAlias = Mapping[Table, Detail]


class Port(NamedTuple):
    """The ``word`` is that of the table as the frame begins."""

    free: int
    address: int
    word: int


class Abstracter:
    """Makes ``words``. ``image`` has each node's number, which stays if it rests on no table."""

    def __init__(self, source: Words, plan: Plan) -> None:
        self._source, self._plan, self._cells = source, plan, source.cells
        self._build = build = WordBuilder()
        self.words = words = build.words
        words.cells[:], words.places[:] = source.cells, source.places
        self.image, self.ports = list(range(len(source.cells))), dict[int, Port]()
        self._gone = {leaf for table in plan for leaf in (table.state, table.start)}
        words.inputs += source.inputs
        words.states += (state for state in source.states if state not in self._gone)
        self._steps: dict[int, Callable[[], int]] = {}
        """The next value of each new state, which is known only at the end."""
        self._history: dict[object, list[int]] = {}
        self._first = self._state(1, HIGH, lambda: LOW)
        self._slots = {table: self._slots_of(table) for table in plan}
        tables, image = {port: table for table in plan for port in table.ports}, self.image
        for node, cell in enumerate(source.cells):
            if node in tables:
                image[node] = self._read(tables[node], node)
            elif any(image[arg] != arg for arg in cell.args):
                image[node] = build.like(cell, [image[arg] for arg in cell.args])
        self._finish()

    def _finish(self) -> None:
        source, words, image = self._source, self.words, self.image
        foreseen = self._build.all_of(
            self._hit_before(table, port, delay, address)
            for table, detail in self._plan.items()
            for (port, delay), (address, _) in zip(
                detail.prophecies, self._slots[table][len(detail.slots) :], strict=True
            )
        )
        for own, given in ((words.init, source.init), (words.next, source.next)):
            own |= {state: image[node] for state, node in given.items() if state not in self._gone}
        words.next |= {state: step() for state, step in self._steps.items()}
        words.bad = [
            Goal(name, (self._build.both(image[node], foreseen),)) for name, (node,) in source.bad
        ]
        words.constraints = [Goal(name, (image[node],)) for name, (node,) in source.constraints]
        words.leaf_names = source.leaf_names
        words.outputs = [
            name._replace(node=image[name.node]) for name in source.outputs if self.has(name.node)
        ]

    def has(self, node: int) -> bool:
        return not self._cells[node].address_bits or self._gone.isdisjoint(self._arrays(node))

    def _read(self, table: Table, port: int) -> int:
        build, args = self._build, self._cells[port].args
        given = [self.image[arg] for arg in args]
        address = build.concat(given) if table.state is None else given[1]
        free = build.leaf(Op.INPUT, build.width(port))
        word = self._recalled(table, port, address, free)
        for slot, kept in reversed(self._slots[table]):
            word = build.ite(self._same(table, address, slot), kept, word)
        self.ports[port] = Port(free, address, word)
        if table.state is None:
            return word
        return self._word_of(args[0], address, word, self.image.__getitem__)

    def _recalled(self, table: Table, port: int, address: int, free: int) -> int:
        """Read over write: the word is followed from the start of the window, or of the run."""
        build, window, word = self._build, self._plan[table].window, free
        start = self._starting(table, address, free, self._as_at_first) if window >= 0 else free
        for delay in range(window, -1, -1):
            if table.state is not None and delay < window:
                written = self._source.next[table.state]
                word = self._word_of(written, address, word, partial(self._delayed, delay + 1))
            word = build.ite(self._before(delay, "first", 1, lambda: self._first), start, word)
            for other in (other for other in table.ports if delay or other < port):
                was, had = (
                    self._before(delay, (other, at), build.width(like), self._field(other, at))
                    for at, like in enumerate((address, free), 1)
                )
                word = build.ite(self._same(table, address, was), had, word)
        return word

    def _field(self, port: int, at: int) -> Callable[[], int]:
        return lambda: self.ports[port][at]

    def _slots_of(self, table: Table) -> list[tuple[int, int]]:
        """The address and the word of each."""
        build, detail, slots = self._build, self._plan[table], []
        if not (detail.slots or detail.prophecies):
            return []
        width, (first, second) = build.width(table.ports[0]), self._cells[table.ports[0]].args
        size = build.width(second) + build.width(first) * (table.state is None)
        addresses = [build.resized(node, size) for node in detail.slots]
        for address in addresses + [self._state(size) for _ in detail.prophecies]:
            start = self._starting(table, address, unknown := self._state(width), int)
            kept = self._state(width, None if start == unknown else start)
            if table.state is not None:
                written, moved = self._source.next[table.state], self.image.__getitem__
                self._steps[kept] = partial(self._word_of, written, address, kept, moved)
            slots.append((address, kept))
        return slots

    def _hit_before(self, table: Table, port: int, delay: int, address: int) -> int:
        """Also true before the run began."""
        missed = self._build.invert(self._same(table, self.ports[port].address, address))
        return self._build.invert(self._before(delay, ("missed", missed), 1, lambda: missed))

    def _same(self, table: Table, one: int, other: int) -> int:
        build, half = self._build, self._build.width(one) // 2
        if self._cells[table.ports[0]].op is not Op.MUL:
            return build.equal(one, other)
        swapped = build.concat((build.slice(other, half, half), build.slice(other, 0, half)))
        return build.either(build.equal(one, other), build.equal(one, swapped))

    def _starting(self, table: Table, address: int, word: int, moved: Callable[[int], int]) -> int:
        if table.state not in self._source.init:
            return word
        return self._word_of(self._source.init[table.state], address, word, moved)

    def _word_of(self, array: int, address: int, word: int, moved: Callable[[int], int]) -> int:
        """If the array's leaf has this ``word`` there. ``moved`` gives the operands on the way."""
        build, found = self._build, dict[int, int]()
        for node in self._arrays(array):
            op, width, args, _, _ = self._cells[node]
            if op is Op.WRITE:
                hit = build.repeat(build.equal(moved(args[1]), address), width)
                mask = build.binary(Op.AND, hit, moved(args[3]))
                old = build.binary(Op.AND, found[args[0]], build.invert(mask))
                found[node] = build.binary(Op.OR, old, build.binary(Op.AND, moved(args[2]), mask))
            elif op is Op.ITE:
                found[node] = build.ite(moved(args[0]), found[args[1]], found[args[2]])
            else:
                found[node] = moved(args[0]) if op is Op.FILL else word
        return found[array]

    def _arrays(self, array: int) -> list[int]:
        """It and those that it is made from, ascending."""
        cells, seen, pending = self._cells, {array}, [array]
        while pending:
            new = {arg for arg in cells[pending.pop()].args if cells[arg].address_bits} - seen
            seen |= new
            pending += new
        return sorted(seen)

    def _delayed(self, delay: int, node: int) -> int:
        if self._cells[node].op is Op.CONST:
            return node
        return self._before(delay, node, self._build.width(node), lambda: self.image[node])

    def _as_at_first(self, node: int) -> int:
        is_constant = self._cells[node].op is Op.CONST
        return node if is_constant else self._state(self._build.width(node), node)

    def _before(self, delay: int, key: object, width: int, value: Callable[[], int]) -> int:
        """The value of so many frames ago; 0 before the run began."""
        chain = self._history.setdefault(key, [])
        while len(chain) < delay:
            step = partial(int, chain[-1]) if chain else value
            chain.append(self._state(width, self._build.const(0, width), step))
        return chain[delay - 1] if delay else value()

    def _state(
        self, width: int, init: int | None = None, step: Callable[[], int] | None = None
    ) -> int:
        """By default it starts with any value, and keeps it."""
        state = self._build.leaf(Op.STATE, width)
        self._steps[state] = step or partial(int, state)
        if init is not None:
            self.words.init[state] = init
        return state
