"""Gives an automaton its latches: a state has one, which is set while that much is owed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from circuitsat.hdl.assertions.automata import Automaton, Step
from circuitsat.hdl.assertions.derivatives import Valuer
from circuitsat.hdl.assertions.terms import TRUE, Follow, Term
from circuitsat.hdl.nets.attempts import Attempts
from circuitsat.hdl.nets.clocks import Clock, Timing
from circuitsat.model.words.builder import HIGH, LOW


class Watch(NamedTuple):
    node: int
    attempts: Attempts


class Phases(NamedTuple):
    at_tick: int
    between: int


class Monitors:
    """Attempts begin in the cycles in which ``start`` is true. Cycles count if ``gate`` is."""

    def __init__(self, timing: Timing, clock: Clock, gate: int, start: int, value: Valuer) -> None:
        self._draft, self._timing, self._clock, self._gate = timing.draft, timing, clock, gate
        self._start, self._value = start, value
        self._is_delayed = timing.is_delayed(clock)
        self._may_stall = self._is_delayed or gate != HIGH
        self._ticks = timing.event(clock, gate)
        self._since: dict[int, int] = {LOW: LOW}

    def event(self, at_tick: int, between: int = LOW) -> int:
        """One bit counts at a tick, and the other in a frame that has none."""
        draft = self._draft
        at_tick = self._timing.event(self._clock, draft.both(self._gate, at_tick))
        return draft.either(at_tick, draft.unless(self._seen(between), self._ticks))

    def witnesses(self, term: Term) -> tuple[Watch | None, Watch | None]:
        """True when an attempt has met the term for good; and again and again on a run on which
        one meets it only for lasting for ever. Either is ``None`` if the term cannot hold so.
        """
        made = self._automaton(term, guesses=bool(term.variables))
        is_shared = made.is_plain and not term.variables
        if not (is_shared or term.variables):
            made = self._automaton(term, guesses=True)
        finite = None
        if any(step.ends != LOW for step in made.steps):
            finite = self._all_attempts(made) if is_shared else self._one_attempt(made)
        if not self._may_last(made, may_wait=True):
            return finite, None
        return finite, self._endless_attempt(self._automaton(term, guesses=True))

    def matches(self, sequence: Term) -> int:
        """True, as the process sees it, when some attempt of the sequence ends."""
        automaton = self._automaton(Follow(sequence, TRUE, False, False), guesses=False)
        active = self._latches(automaton, self._start)
        self._connect(automaton, active)
        ticks = self._gate if self._is_delayed else self._ticks
        return self._draft.both(ticks, self._any(automaton, active, lambda step: step.ends)[0])

    def at_once(self, term: Term) -> tuple[int, int] | None:
        """Whether the attempt that begins now passes, and whether it fails; if it never lasts."""
        draft, start, (step, *later) = self._draft, self._start, self._automaton(term, True).steps
        return None if later else (draft.both(start, step.ends), draft.unless(start, step.ends))

    def enforced(self, term: Term) -> tuple[int, int | None]:
        """True when some attempt violates the term; and what a fair run sees again and again."""
        automaton = self._automaton(term, guesses=True, has_many_attempts=True)
        active = self._latches(automaton, self._start)
        self._connect(automaton, active)
        broken = self.event(*self._broken(automaton, active))
        if not self._may_last(automaton, may_wait=False):
            return broken, None
        return broken, self.event(*self._breakpoints(automaton, active))

    def _may_last(self, automaton: Automaton, may_wait: bool) -> bool:
        """Whether an obligation of this kind can be owed for ever. Any can if the clock stops."""
        kinds = {state.may_wait for state in automaton.states[1:]}
        return may_wait in kinds if self._may_stall else bool(automaton.endless(may_wait))

    def _seen(self, bit: int) -> int:
        return self._timing.previous(bit, LOW) if self._is_delayed else bit

    def _earlier(self, bit: int) -> int:
        """Whether it has been true after the last tick and before this frame."""
        if bit not in self._since:
            draft, state = self._draft, self._draft.state(1, LOW)
            following = draft.unless(draft.either(state, self._seen(bit)), self._ticks)
            draft.words.next[state] = following
            self._since[bit] = following if self._is_delayed else state
        return self._since[bit]

    def _any(self, automaton: Automaton, active: list[int], test: Callable[[Step], int]) -> Phases:
        """Whether the test is true of some active state."""
        draft = self._draft
        return Phases(
            draft.any_of(map(draft.both, active, map(test, automaton.steps))),
            draft.any_of(map(draft.both, active[1:], map(test, automaton.pauses[1:]))),
        )

    def _broken(self, automaton: Automaton, active: list[int]) -> Phases:
        return self._any(automaton, active, lambda step: self._draft.invert(step.lives))

    def _automaton(self, term: Term, guesses: bool, has_many_attempts: bool = False) -> Automaton:
        aged: set[int] = set()
        while True:
            made = Automaton(self._draft, term, self._value, self._delayed, guesses, aged)
            if not (contested := made.contested(has_many_attempts)):
                return made
            aged |= contested

    def _delayed(self, node: int) -> int:
        return node if self._draft.value(node) is not None else self._register(node)

    def _register(self, node: int) -> int:
        zero = self._draft.const(0, self._draft.width(node))
        return self._timing.register(self._clock, node, zero, self._gate)

    def _latches(self, automaton: Automaton, start: int) -> list[int]:
        return [start, *(self._draft.wire(1) for _ in automaton.states[1:])]

    def _bind(self, latch: int, following: int, dropped: int = LOW) -> None:
        """``dropped`` clears it between two ticks."""
        draft, kept = self._draft, self._register(following)
        draft.bound[latch] = draft.ite(dropped, draft.const(0, draft.width(latch)), kept)

    def _arrivals(self, automaton: Automaton, sources: Sequence[int]) -> list[int]:
        draft, reached = self._draft, [LOW] * len(sources)
        for source, step in zip(sources, automaton.steps, strict=True):
            for edge, when in step.edges.items():
                target = automaton.numbers[edge.target]
                reached[target] = draft.either(reached[target], draft.both(source, when))
        return reached

    def _connect(self, automaton: Automaton, active: list[int], as_one: bool = False) -> None:
        """With ``as_one`` the states are those of one attempt, so a violation drops them all."""
        draft, arrivals = self._draft, self._arrivals(automaton, active)
        broken = self._broken(automaton, active) if as_one else Phases(LOW, LOW)
        for number, (lives, ends, *_) in enumerate(automaton.pauses[1:], 1):
            is_over = self._earlier(draft.either(ends, draft.invert(lives)))
            dropped = draft.either(is_over, self._earlier(broken.between))
            self._bind(active[number], draft.unless(arrivals[number], broken.at_tick), dropped)
        loads = {register: register for register in automaton.registers.values()}
        for source, step in zip(active, automaton.steps, strict=True):
            for edge, when in step.edges.items():
                for register, value in edge.writes:
                    loads[register] = draft.ite(draft.both(source, when), value, loads[register])
        for register, following in loads.items():
            self._bind(register, following)

    def _all_attempts(self, automaton: Automaton) -> Watch:
        """Each attempt owes one thing at a time, so all can share the latches."""
        active = self._latches(automaton, self._start)
        self._connect(automaton, active)
        return self._watch(self._any(automaton, active, lambda step: step.ends), automaton, active)

    def _picked(self, automaton: Automaton, has_begun: int = LOW) -> list[int]:
        """A free input picks an attempt, while there is no other."""
        draft, active = self._draft, self._latches(automaton, has_begun)
        may_begin = draft.unless(self._start, draft.any_of(active))
        active[0] = draft.both(may_begin, draft.chosen(1, is_constant=False))
        self._connect(automaton, active, as_one=True)
        return active

    def _one_attempt(self, automaton: Automaton) -> Watch:
        draft, active = self._draft, self._picked(automaton)
        ended = self._any(automaton, active, lambda step: step.ends)
        owing = self._any(automaton, active, lambda step: draft.invert(step.ends))
        return self._watch(map(draft.unless, ended, owing), automaton, active)

    def _endless_attempt(self, automaton: Automaton) -> Watch:
        draft, has_begun = self._draft, self._draft.wire(1)
        active = self._picked(automaton, has_begun)
        self._bind(has_begun, draft.either(has_begun, active[0]))
        is_alive, paid = draft.any_of(active[1:]), self._breakpoints(automaton, active)
        return self._watch((draft.both(is_alive, bit) for bit in paid), automaton, active)

    def _breakpoints(self, automaton: Automaton, active: list[int]) -> Phases:
        """True again and again unless something that must end goes on for ever.

        A second latch of each such state follows what was owed when the last batch was paid off
        (Miyano and Hayashi, 1984).
        """
        draft = self._draft
        latches = {number: draft.wire(1) for number in automaton.endless(may_wait=False)}
        owing = {number: draft.both(latch, active[number]) for number, latch in latches.items()}
        is_paid = draft.invert(draft.any_of(owing.values()))
        sources = {n: draft.ite(is_paid, active[n], owed) for n, owed in owing.items()}
        arrivals = self._arrivals(automaton, [sources.get(n, LOW) for n in range(len(active))])
        for number, latch in latches.items():
            self._bind(latch, arrivals[number])
        urgent = (a for n, a in enumerate(active) if n and not automaton.states[n].may_wait)
        return Phases(is_paid, draft.invert(draft.any_of(urgent)))

    def _watch(self, phases: Iterable[int], automaton: Automaton, active: list[int]) -> Watch:
        draft, steps = self._draft, automaton.steps
        edges = [
            (source, automaton.numbers[edge.target], draft.both(active[source], when))
            for source, step in enumerate(steps)
            for edge, when in step.edges.items()
        ]
        ends = [draft.both(a, step.ends) for a, step in zip(active, steps, strict=True)]
        tests = [[(*a.label, node) for a, node in t.items() if a.label] for t in automaton.tests]
        aborts = [draft.both(a, s.ends) for a, s in zip(active, automaton.pauses, strict=True)]
        attempts = Attempts(self._ticks, int(self._is_delayed), edges, ends, aborts, tests)
        return Watch(self.event(*phases), attempts)
