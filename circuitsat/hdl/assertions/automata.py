"""A property as an alternating automaton: its states are what it still owes after a cycle."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from circuitsat.hdl.assertions import derivatives, terms
from circuitsat.hdl.assertions.derivatives import TOO_LARGE, Deriver, Local, Locals, Valuer
from circuitsat.hdl.assertions.terms import Atom, Term
from circuitsat.hdl.execution.shapes import NotBitsError
from circuitsat.hdl.nets.draft import Draft
from circuitsat.hdl.reading.parsing import Tree
from circuitsat.model.words.builder import HIGH, LOW

Delay = Callable[[int], int]
_MOST_COPIES = 64
"""Of one term, with other values of its variables, beyond one for each cycle of age."""


class State(NamedTuple):
    term: Term
    locals: tuple[tuple[Tree, int], ...] = ()

    @property
    def may_wait(self) -> bool:
        term = self.term
        while isinstance(term, terms.Abort):
            term = term.body
        return isinstance(term, terms.Follow | terms.Until) and term.may_wait


class Edge(NamedTuple):
    target: State
    writes: tuple[tuple[int, int], ...]
    """The registers of local variables that it loads, and their values."""


class Step(NamedTuple):
    """One cycle of an obligation."""

    lives: int
    """It is not violated."""
    ends: int
    """It is met, and leaves nothing owing."""
    edges: dict[Edge, int]
    """What it leaves owing, and when."""
    pairs: tuple[tuple[Edge, Edge], ...] = ()
    """Edges that can be taken together; all such, if there are local variables."""


class Automaton:
    """State 0 begins an attempt. With ``guesses``, a free input picks one side of each ``or``.

    Without, both sides are taken. That is right only if ``is_plain``: no state owes two things.
    A local variable that is assigned at one of the ``aged`` sites travels through a delay line. Any
    other has one register for each site, in ``registers``.
    """

    def __init__(
        self, draft: Draft, term: Term, value: Valuer, delay: Delay, guesses: bool, aged: set[int]
    ) -> None:
        self._draft, self._value, self._delay, self._guesses = draft, value, delay, guesses
        self._deriver, self._aged = Deriver(draft, self._tested), aged
        self.registers: dict[int, int] = {}
        self.is_plain = True
        self.states, self.steps = [State(term)], list[Step]()
        self.tests: list[dict[Atom, int]] = []
        """The atoms that each state looks at."""
        self.numbers: dict[State, int] = {}
        copies = Counter[Term]()
        for state in self.states:
            self.tests.append({})
            known = {name: Local(node) for name, node in state.locals}
            self.steps.append(self._step(state.term, known))
            for target, _ in self.steps[-1].edges:
                if self.numbers.setdefault(target, len(self.states)) == len(self.states):
                    self.states.append(target)
            copies[state.term] += 1
            if copies[state.term] > len(copies) + _MOST_COPIES:
                raise NotBitsError(
                    "threads that overlap would each keep a local variable for an unbounded "
                    "time; bound the wait, or keep the value in a register"
                )
            if len(self.states) > derivatives.MAX_STATES:
                raise NotBitsError(TOO_LARGE)
        self.pauses = [self._pause(state.term) for state in self.states]
        """What becomes of each state between two ticks."""

    def endless(self, may_wait: bool) -> list[int]:
        """The states of this kind from which an obligation can stay among such states for ever."""
        kept = {n for n, state in enumerate(self.states) if n and state.may_wait == may_wait}
        onward = {n: {self.numbers[e.target] for e in self.steps[n].edges} & kept for n in kept}
        back: dict[int, list[int]] = {n: [] for n in kept}
        for source, target in ((n, target) for n in kept for target in onward[n]):
            back[target].append(source)
        ending = [n for n in kept if not onward[n]]
        for target in ending:
            for source in back[target]:
                onward[source].remove(target)
                ending += [source] * (not onward[source])
        return sorted(kept.difference(ending))

    def contested(self, has_many_attempts: bool) -> set[int]:
        """The sites whose register one thread may load while another still needs it."""
        sites = {register: site for site, register in self.registers.items()}
        found: set[int] = set()
        seen: set[tuple[int, int]] = set()
        pending = [p for s in self.steps if sites for p in s.pairs if s.edges.keys() >= {*p}]
        if sites and has_many_attempts:
            later = (edge for step in self.steps[1:] for edge in step.edges)
            pending += itertools.product(self.steps[0].edges, later)
        while pending:
            pair = pending.pop()
            for one, other in (pair, pair[::-1]):
                needed = {node for _, node in other.target.locals}
                loaded = (write[0] for write in one.writes if write not in other.writes)
                found.update(sites[register] for register in loaded if register in needed)
            a, b = sorted(self.numbers[edge.target] for edge in pair)
            if a != b and (a, b) not in seen:
                seen.add((a, b))
                pending += itertools.product(self.steps[a].edges, self.steps[b].edges)
            if len(seen) > 10 * derivatives.MAX_STATES:
                return set(sites.values())
        return found

    def _tested(self, atom: Atom, known: Locals) -> int:
        node = self.tests[-1][atom] = self._value(atom, known)
        return node

    def _step(self, term: Term, known: Locals) -> Step:
        if isinstance(term, terms.Follow):
            return self._follow(term, known)
        if isinstance(term, terms.Junction):
            join = self._both if term.is_and else self._either
            return join(self._step(term.left, known), self._step(term.right, known))
        if isinstance(term, terms.Until):
            joins = self._either, self._both
            outer, inner = reversed(joins) if term.is_release else joins
            again = inner(self._step(term.left, known), self._next(term, known))
            return outer(self._step(term.right, known), again)
        if isinstance(term, terms.Abort):
            body = self._step(term.body, known)

            def wrapped(edge: Edge) -> Edge:
                later = replace(term, body=edge.target.term)
                return edge._replace(target=edge.target._replace(term=later))

            edges = {wrapped(edge): when for edge, when in body.edges.items()}
            pairs = tuple((wrapped(a), wrapped(b)) for a, b in body.pairs)
            body = body._replace(edges=edges, pairs=pairs)
            return self._guarded(self._draft.invert(term.condition), body, term.holds)
        return Step(int(term == terms.TRUE), int(term == terms.TRUE), {})

    def _pause(self, term: Term) -> Step:
        if not isinstance(term, terms.Abort):
            return Step(HIGH, LOW, {})
        goes_on = HIGH if term.is_sync else self._draft.invert(term.condition)
        return self._guarded(goes_on, self._pause(term.body), term.holds)

    def _follow(self, term: terms.Follow, known: Locals) -> Step:
        is_universal, options = term.is_universal, []
        for guard, rest, after in self._deriver.moves(term.sequence, known):
            if rest.may_be_empty:
                options.append(self._guarded(guard, self._step(term.then, after), is_universal))
            if rest.may_go_on:
                later = self._next(replace(term, sequence=rest), after)
                options.append(self._guarded(guard, later, is_universal))
        neutral = Step(int(is_universal), int(is_universal), {})
        return reduce(self._both if is_universal else self._either, options, neutral)

    def _next(self, term: Term, known: Locals) -> Step:
        kept, writes = [], []
        for name, (node, site) in known.items():
            if name not in term.variables:
                continue
            if site is not None and site not in self._aged:
                if site not in self.registers:
                    self.registers[site] = self._draft.wire(self._draft.width(node))
                writes.append((self.registers[site], node))
                node = self.registers[site]
            elif site is not None or node not in self.registers.values():
                node = self._delay(node)
            kept.append((name, node))
        return Step(HIGH, LOW, {Edge(State(term, tuple(kept)), tuple(writes)): HIGH})

    def _guarded(self, guard: int, step: Step, otherwise: bool) -> Step:
        draft = self._draft
        lives, ends = (draft.ite(guard, node, int(otherwise)) for node in step[:2])
        return Step(lives, ends, self._merged((guard, step)), step.pairs)

    def _merged(self, *sides: tuple[int, Step]) -> dict[Edge, int]:
        draft, edges = self._draft, dict[Edge, int]()
        for guard, step in sides:
            for edge, when in step.edges.items():
                edges[edge] = draft.either(edges.get(edge, LOW), draft.both(guard, when))
        return {edge: when for edge, when in edges.items() if when != LOW}

    def _both(self, a: Step, b: Step) -> Step:
        draft = self._draft
        different = ((x, y) for x, y in itertools.product(a.edges, b.edges) if x != y)
        together = ((x, y) for x, y in different if draft.both(a.edges[x], b.edges[y]) != LOW)
        pairs = tuple(itertools.islice(together, None if self.states[0].term.variables else 1))
        self.is_plain &= not pairs
        edges = self._merged((b.lives, a), (a.lives, b))
        lives, ends = draft.both(a.lives, b.lives), draft.both(a.ends, b.ends)
        return Step(lives, ends, edges, a.pairs + b.pairs + pairs)

    def _either(self, a: Step, b: Step) -> Step:
        """A side that ends now is preferred, so the commonest properties need no guess."""
        draft = self._draft
        ends, lives = draft.either(a.ends, b.ends), draft.either(a.lives, b.lives)
        first = second = draft.invert(ends) if self._guesses else HIGH
        if self._guesses and a.edges and b.edges:
            prefers_a = draft.either(draft.invert(b.lives), draft.chosen(1, is_constant=False))
            first = draft.both(first, draft.both(a.lives, prefers_a))
            second = draft.unless(second, first)
        return Step(lives, ends, self._merged((first, a), (second, b)), a.pairs + b.pairs)
