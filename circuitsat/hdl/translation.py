"""The whole way from the sources to a word-level netlist with its checks."""

from __future__ import annotations

import contextlib
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from pyslang import ast

from circuitsat.hdl import left_out
from circuitsat.hdl.assertions.translation import Defaults
from circuitsat.hdl.clocking import Scrutiny
from circuitsat.hdl.execution.context import Check, Context
from circuitsat.hdl.execution.shapes import (
    NotBitsError,
    dimensions,
    fields_of,
    indices_of,
    offset_of,
    width_of,
)
from circuitsat.hdl.nets.clocks import Clock, Edge
from circuitsat.hdl.nets.draft import Undefined
from circuitsat.hdl.nets.drivers import Resolver
from circuitsat.hdl.nets.settling import Settler
from circuitsat.hdl.nets.signals import Signal
from circuitsat.hdl.ordering import Races, sample_late
from circuitsat.hdl.processes.clocked import Process
from circuitsat.hdl.processes.hierarchy import Hierarchy
from circuitsat.hdl.reading.elaboration import elaborate
from circuitsat.hdl.reading.parsing import Tree
from circuitsat.hdl.reading.sources import Meaning, Sources
from circuitsat.model.words.builder import HIGH, LOW
from circuitsat.model.words.netlist import Goal, Name, Part, Words
from circuitsat.support.errors import InputError
from circuitsat.support.text import printable

_DEEPEST_RECURSION = 40_000


@dataclass(eq=False)
class Translation:
    top: str
    words: Words
    checks: list[Check]
    """Assumptions too, in the order of the sources. Their nodes are those of ``words``."""
    left_out: list[left_out.LeftOut]
    inputs: list[Name]
    registers: list[Name]
    unwatched: tuple[list[str], list[str]]
    """The registers, and the outputs, that are in the cone of no assertion."""
    undefined: dict[int, Undefined]
    clocks: list[Edge]
    """The bits of inputs that are clocks."""
    tick: int | None
    """With one clock: whether a frame ends with its edge."""
    files: list[str]
    warnings: list[str]
    parameters: dict[str, str]
    arrays: dict[str, tuple[tuple[int, ...], int]]
    """Of each input port that is an unpacked array: its sizes, and the width of an element."""
    interfaces: dict[str, str]
    """The kind of each port that is one."""
    boxes: dict[str, tuple[str, dict[str, str]]]
    floating: list[int]
    """Of a miter's side: the bits of each output that are ``z``."""
    reset: tuple[int, ...]
    """Whether ``--reset`` is true, and whether its cycles are over."""
    cells: tuple[str, ...]
    """The instances of Liberty cells."""


def translate(sources: Sources, meaning: Meaning, on_step: Callable[[str], None]) -> Translation:
    """Raises ``InputError`` for what cannot be read exactly."""
    on_step("parsing")
    design, flat = elaborate(sources, meaning.blackboxes), set[Tree]()
    with _deep_recursion(design.name):
        while True:
            context = Context(design, meaning, flat, lambda: on_step("translating"))
            hierarchy = Hierarchy(context)
            if not context.no_memories:
                return _Assembly(context, hierarchy).finish()
            flat.update(s for s, signal in context.signals.items() if signal in context.no_memories)


@contextlib.contextmanager
def _deep_recursion(top: str) -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEEPEST_RECURSION))
    try:
        yield
    except RecursionError:
        raise InputError(printable(f"module {top} has code that is nested too deeply")) from None
    finally:
        sys.setrecursionlimit(limit)


class _Assembly:
    def __init__(self, context: Context, hierarchy: Hierarchy) -> None:
        self._context, self._hierarchy, self._draft = context, hierarchy, context.draft
        self._resolver = Resolver(context.draft, context.timing)
        self._own: list[Goal] = []
        """The assumptions that the flags make."""
        self._fairness: list[Goal] = []
        self._floating: list[int] = []
        self._reset: tuple[int, ...] = ()
        self._checks = _distinct(sorted(context.checks, key=self._source_order))

    def finish(self) -> Translation:
        context, draft, timing = self._context, self._draft, self._context.timing
        if context.meaning.reset:
            self._apply_reset(context.meaning.reset)
        for step in context.last_steps:
            step()
        for signal in context.signals.values():
            self._resolver.resolve(signal)
        if context.meaning.is_compared:
            outputs = (name for each in self._hierarchy.outputs for name in self._names(each))
            self._floating = [self._resolver.buses.floats(name.node) for name in outputs]
        self._resolver.buses.finish()
        names = [name for signal in context.signals.values() for name in self._names(signal)]
        settler, scrutiny = self._settled()
        scrutiny.require_no_fault()
        clock = None if timing.multiclock else scrutiny.only_clock(context.signals.values())
        edges, rivals, derived = (
            scrutiny.edges(),
            scrutiny.rivals(),
            list(scrutiny.derived_clocks()),
        )
        inputs = [edge for own, (edge, _) in edges.items() if scrutiny.is_input(own)]
        latch, is_reset_open = (
            clock and scrutiny.pulsed_latch(),
            timing.multiclock and context.meaning.reset,
        )
        Races(draft, timing, rivals)
        for late in derived:
            sample_late(draft, timing, *late)
        if is_reset_open:
            draft.bound[context.is_running] = self._after_reset(inputs)
        if latch:
            names.append(self._let_edges_pause(latch))
        if rivals or derived or latch or is_reset_open:
            settler, scrutiny = self._settled()
            scrutiny.require_no_fault()
        return self._result(settler, names, [e for e in scrutiny.edges() if scrutiny.is_input(e)])

    def _settled(self) -> tuple[Settler, Scrutiny]:
        shadow = self._context.unknowns.shadow
        shadow.given |= dict.fromkeys(self._context.timing.edges.values(), LOW)
        shadow.finish()
        settler, hierarchy = Settler(self._draft), self._hierarchy
        for signal in hierarchy.inputs:
            settler(signal.wire)
        nodes = [node for check in self._checks for node in (check.fires, check.recurs) if node]
        nodes += [goal.nodes[0] for goal in self._own]
        nodes += [signal.wire for signal in hierarchy.outputs if self._context.meaning.with_outputs]
        return settler, Scrutiny(
            settler, self._context.timing, self._resolver, list(map(settler, nodes))
        )

    def _apply_reset(self, text: str) -> None:
        context, draft = self._context, self._draft
        process = Process(context, Clock((), context.place(context.design.top)), "", Defaults())
        try:
            is_applied = process.truth(context.design.given(text, "--reset"))
        except NotBitsError as error:
            raise InputError(f"--reset: {error}") from None
        self._own.append(Goal("reset_is_as_given", (draft.either(context.is_running, is_applied),)))
        draft.bound[context.is_running] = self._after_reset([])
        self._reset = is_applied, context.is_running

    def _after_reset(self, edges: list[Edge]) -> int:
        """With several clocks, each that is an input must have had as many edges."""
        draft, timing, cycles = (
            self._draft,
            self._context.timing,
            self._context.meaning.reset_cycles,
        )
        place = self._context.place(self._context.design.top)
        events = [(HIGH, cycles * (1 + timing.multiclock))]
        events += [(timing.fires(Clock((edge,), place)), cycles) for edge in edges]
        done = []
        for event, count in events:
            counter = draft.state(count.bit_length(), draft.const(0, count.bit_length()))
            done.append(draft.equals(counter, count))
            draft.words.next[counter] = draft.ite(
                draft.unless(event, done[-1]), draft.plus(counter, 1), counter
            )
        return draft.all_of(done)

    def _let_edges_pause(self, latch: Signal) -> Name:
        context, draft, timing = self._context, self._draft, self._context.timing
        is_early = draft.either(timing.is_first, draft.invert(context.is_running))
        draft.bound[timing.tick] = draft.either(is_early, draft.chosen(1, False))
        self._fairness.append(Goal("clock_edge", (timing.tick,)))
        context.warnings.append(
            f"{latch.place}: an input can open the latch {latch.name} between two edges, "
            "so a frame need not end with one; clock_edge shows which do"
        )
        return Name("clock_edge", timing.tick)

    def _names(self, signal: Signal) -> Iterator[Name]:
        element = dimensions(signal.type)[1]
        if signal.is_memory:
            rows = tuple(range(min(row), max(row) + 1) for row in signal.rows)
            yield _declared(signal.name, signal.wire, element)._replace(rows=rows)
            return
        for name, low in signal.elements():
            yield _declared(
                name, self._draft.slice(signal.wire, low, signal.element_width), element
            )

    def _result(self, settle: Settler, names: list[Name], clocks: list[Edge]) -> Translation:
        context, hierarchy, new = self._context, self._hierarchy, settle.settled
        words, checks = new.words, [_moved(check, settle) for check in self._checks]
        for check in checks:
            is_assumed = check.kind == "assume"
            if check.fires is not None:
                node = new.invert(check.fires) if is_assumed else check.fires
                (words.constraints if is_assumed else words.bad).append(Goal(check.name, (node,)))
            if check.recurs is not None:
                (words.fairness if is_assumed else words.justice).append(
                    Goal(check.name, (check.recurs,))
                )
        words.constraints += (Goal(name, (settle(node),)) for name, (node,) in self._own)
        words.fairness += (
            Goal(name, (settle(n),)) for name, (n,) in self._fairness if words.justice
        )

        def settled(listed: Iterable[Name]) -> list[Name]:
            return [name._replace(node=settle(name.node)) for name in listed]

        words.names = sorted(settled(names), key=lambda name: name.name.count("."))
        words.outputs = settled(
            name for signal in hierarchy.outputs for name in self._names(signal)
        )
        inputs = settled(name for signal in hierarchy.inputs for name in self._names(signal))
        held = dict.fromkeys(self._resolver.owners.values())
        registers = settled(name for signal in held for name in self._names(signal))
        tick = None if context.timing.multiclock else settle(context.timing.tick)
        missing = left_out.left_out(context, hierarchy.modules, hierarchy.boxed)
        cases = sorted(context.unchecked_cases)
        warnings = [*map(printable, dict.fromkeys(context.warnings))]
        if cases:
            where = f"{cases[0]}" + f" and {len(cases) - 1} more" * (len(cases) > 1)
            warnings.append(
                printable(
                    f"{where}: the check that unique or priority implies is left out; give "
                    "--case-checks"
                )
            )
        files = list(dict.fromkeys([*context.design.parsed.texts, *context.files]))
        return Translation(
            context.design.name,
            words,
            checks,
            missing,
            inputs,
            registers,
            self._unwatched(settle),
            new.undefined,
            clocks,
            tick,
            files,
            [*warnings, *left_out.summary(missing)],
            context.design.parameters,
            {
                s.name: (tuple(map(len, s.rows)), s.element_width)
                for s in hierarchy.inputs
                if s.rows and "." not in s.name
            },
            {
                p.name: p.interfaceDef.name
                for p in context.design.top.body.portList
                if isinstance(p, ast.InterfacePortSymbol)
            },
            hierarchy.boxes,
            list(map(settle, self._floating)),
            tuple(map(settle, self._reset)),
            tuple(hierarchy.cells),
        )

    def _unwatched(self, settle: Settler) -> tuple[list[str], list[str]]:
        """By the draft, in which a check that is plainly true still reads its signals."""
        draft, outputs = self._draft, self._hierarchy.outputs
        asserted = [n for c in self._checks if c.kind == "assert" for n in (c.fires, c.recurs) if n]
        watched, used = draft.reach(asserted), draft.reach([signal.wire for signal in outputs])
        owners, settled = self._resolver.owners, {settle.moved.get(node) for node in watched}
        seen = {signal for state, signal in owners.items() if state in watched}
        kept = (
            signal
            for signal in dict.fromkeys(owners.values())
            if signal.wire in used or any(u.clock and not u.blocking for u in signal.updates)
        )
        return (
            [signal.name for signal in kept if signal not in seen],
            [
                signal.name
                for signal in outputs
                if signal not in seen and settle(signal.wire) not in settled
            ],
        )

    def _source_order(self, check: Check) -> tuple[object, ...]:
        files, parts = list(self._context.design.parsed.texts), re.split(r"(\d+)", check.name)
        rank = files.index(check.place.file) if check.place.file in files else len(files)
        return (
            rank,
            check.place.line,
            check.site,
            [int(p) if at % 2 else p for at, p in enumerate(parts)],
        )


def _distinct(checks: list[Check]) -> list[Check]:
    """The second of one name gets ``#2``."""
    uses: Counter[tuple[bool, str]] = Counter()
    for check in checks:
        uses[key := (check.kind == "assume", check.name)] += 1
        check.name += f"#{uses[key]}" * (uses[key] > 1)
    return checks


def _moved(check: Check, settle: Settler) -> Check:
    fires, recurs = (node if node is None else settle(node) for node in (check.fires, check.recurs))
    finite, endless = (each and each.moved(settle) for each in check.attempts)
    return replace(
        check, fires=fires, recurs=recurs, reached=settle(check.reached), attempts=(finite, endless)
    )


def _declared(name: str, node: int, type: Tree) -> Name:
    """A vector of several packed dimensions counts its bits from 0."""
    indices = indices_of(type) if type.isIntegral else range(0)
    if len(indices) != width_of(type):
        return Name(name, node, parts=_parts(type))
    ascends = indices.step > 0 and len(indices) > 1
    return Name(name, node, min(indices[0], indices[-1]), ascends, parts=_parts(type))


def _parts(type: Tree, path: str = "", low: int = 0) -> tuple[Part, ...]:
    type = type.canonicalType
    if type.isEnum:
        labels = {
            int(m.value.value) % (1 << type.bitWidth): m.name
            for m in type
            if not m.value.hasUnknown()
        }
        return (Part(path, low, type.bitWidth, labels),)
    if not (type.isStruct or type.isPackedUnion):
        return (Part(path, low, width_of(type)),) * bool(path)
    fields = fields_of(type)
    return tuple(
        p for f in fields for p in _parts(f.type, f"{path}.{f.name}", low + offset_of(type, f))
    )
