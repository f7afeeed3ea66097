"""Runs the search in turns, and carries what it finds back to the design."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.engines.ic3.search import Search
from circuitsat.engines.ic3.system import system_of
from circuitsat.engines.ic3.translation import facts_from, invariant_from, lemmas_from, trace_from
from circuitsat.engines.interface import Outcome, Stats
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import Ic3Options
from circuitsat.engines.stepped import Stepped
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Status
from circuitsat.model.facts import ALWAYS, Facts
from circuitsat.sat.circuit.solver import SECONDS_A_TICK
from circuitsat.transform.sequential.resets import with_constant_resets
from circuitsat.transform.sequential.view import DesignView

_TICKS_A_STEP = int(0.005 / SECONDS_A_TICK)
# A query may overrun a step by this much. Each time that one is given up, the next gets double.
_FIRST_OVERRUN = int(0.25 / SECONDS_A_TICK)
_SETUP_PER_FANIN = 6e-7
_SECONDS_A_FACT = 4e-6
_NO_BOUND = 2**30


class Ic3(Stepped):
    def __init__(self, design: Design, options: Ic3Options, seed: int, ledger: Ledger) -> None:
        self._options, self._seed, self._ledger = options, seed, ledger
        self._earlier_queries = self._refinements = self._told = 0
        self._bound = _NO_BOUND if ledger.bound is None else min(ledger.bound, _NO_BOUND)
        self._start(design)

    def follow(self, reduction: DesignView, _: Ledger) -> None:
        """The lemmas are facts about runs, which a reduction keeps."""
        facts, visible = self.facts(), self._visible[: len(self._design.latches)]
        self._earlier_queries += self._search.frames.queries
        self._start(reduction.design)
        images = reduction.latch_images()
        kept = images[1:][visible] >> 1
        self._visible[kept[kept > 0] - 1] = True
        self._reveal()
        self._told = 0
        self.learn(facts.mapped(images))

    def facts(self, since: int = 0) -> Facts:
        lemmas = self._search.frames.lemmas.as_facts(since)
        return facts_from(self._system, len(self._design.latches), lemmas)

    def new_facts(self) -> Facts:
        """After a proof, the invariant."""
        since, self._told = self._told, self._search.frames.lemmas.changes
        if not (fixpoint := self._search.fixpoint):
            return self.facts(since)
        facts = self.facts()
        lasting = facts.select(facts.levels > fixpoint)
        return replace(lasting, levels=np.full_like(lasting.levels, ALWAYS))

    def learn(self, facts: Facts) -> None:
        search = self._search
        began, is_told = search.ticks, self._told == search.frames.lemmas.changes
        search.inherit(lemmas_from(self._system, facts, self._visible))
        self._told = search.frames.lemmas.changes if is_told else self._told
        self.credit -= SECONDS_A_TICK * (search.ticks - began) + _SECONDS_A_FACT * len(facts)

    def propose(self, guesses: Facts) -> None:
        self._search.propose(lemmas_from(self._system, guesses, self._visible))

    def _start(self, design: Design) -> None:
        self._design, self._flat = design, with_constant_resets(design)
        self._system = system_of(self._flat, self._options.signals)
        self._search = Search(self._system, self._options.generalisation, self._seed)
        self._visible = np.full(len(self._flat.latches), not self._options.abstraction)
        self._required = np.full(len(self._system.constraints), not self._options.abstraction)
        self._reveal()
        self.credit -= _SETUP_PER_FANIN * len(design.circuit.fanins)
        self.steps = self._decide()

    def _reveal(self) -> None:
        self._search.reveal(self._system, self._system.resting_on(self._visible), self._required)

    def _decide(self) -> Generator[float, None, Outcome | None]:
        search, overrun = self._search, _FIRST_OVERRUN
        while search.frames.top <= self._bound:
            began, top = search.ticks, search.frames.top
            search.run(began + _TICKS_A_STEP, began + _TICKS_A_STEP + overrun, self._bound)
            if search.ticks - began >= _TICKS_A_STEP + overrun:
                overrun *= 2
            if (cubes := search.invariant()) is not None:
                invariant = invariant_from(self._design, self._flat, self._system, cubes)
                return Outcome(Status.UNSAT, invariant, exhausted=True)
            if search.frames.top > top or top == 1:
                self._ledger.clear(search.frames.top - 1)
            if (path := search.take_path()) is not None:
                if self._visible.all() and self._required.all():
                    trace: Trace | None = trace_from(self._system, path)
                else:
                    trace = yield from self._refine(len(path) - 1)
                if trace is not None:
                    own = Trace(trace.initial[: len(self._design.latches)], trace.inputs)
                    return Outcome(Status.SAT, own, exhausted=True)
            yield (search.ticks - began) * SECONDS_A_TICK
        return None

    def _refine(self, depth: int) -> Generator[float, None, Trace | None]:
        from circuitsat.engines.ic3.abstraction import refine

        trace = yield from refine(self._flat, self._visible, self._required, depth)
        self._refinements += 1
        self._reveal()
        return trace

    def stats(self) -> Stats:
        frames = self._search.frames
        stats: Stats = {"frame": frames.top, "lemmas": len(frames.lemmas)}
        if self._options.abstraction:
            stats |= {"visible": int(self._visible.sum()), "refinements": self._refinements}
        return stats | {"queries": self._earlier_queries + frames.queries}


create = Ic3
