"""Runs the search in turns, and carries what it finds back to the design."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.check.invariants import confirm
from circuitsat.engines.ic3.options import Options
from circuitsat.engines.ic3.search import Search
from circuitsat.engines.ic3.system import system_of
from circuitsat.engines.ic3.translation import facts_from, invariant_from, lemmas_from, trace_from
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.facts import ALWAYS, Facts
from circuitsat.sat.circuit.solver import SECONDS_A_TICK
from circuitsat.support.steps import finished
from circuitsat.transform.sequential.resets import with_constant_resets
from circuitsat.transform.sequential.view import DesignView

_TICKS_A_STEP = int(0.005 / SECONDS_A_TICK)
# A query may overrun a step by this much. Each time that one is given up, the next gets double.
_FIRST_OVERRUN = int(0.25 / SECONDS_A_TICK)
_SETUP_PER_FANIN = 6e-7
_SECONDS_A_FACT = 4e-6
_NO_BOUND = 2**30


class Ic3:
    def __init__(self, design: Design, options: Options, seed: int) -> None:
        self._options, self._seed = options, seed
        self._credit = 0.0
        self._earlier_queries = self._refinements = 0
        self._bound = _NO_BOUND
        self._told = 0
        self._start(design)

    def follow(self, reduction: DesignView) -> None:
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
        self._credit -= SECONDS_A_TICK * (search.ticks - began) + _SECONDS_A_FACT * len(facts)

    def steps(self) -> Generator[float, None, Answer]:
        """The whole search, for a caller that keeps the budget itself."""
        yield -self._credit
        return (yield from self._steps)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        self._credit += turn.effort
        self._bound = _NO_BOUND if turn.bound is None else min(turn.bound, _NO_BOUND)
        try:
            while self._credit > 0:
                self._credit -= next(self._steps)
                turn.on_cleared(self._search.frames.top - 1)
        except StopIteration as end:
            turn.on_cleared(self._search.frames.top - 1)
            answer = end.value or Answer()
            return Outcome(answer.status, answer.evidence, stats=self._stats(), exhausted=True)
        return Outcome(stats=self._stats())

    def _start(self, design: Design) -> None:
        self._design, self._flat = design, with_constant_resets(design)
        self._system = system_of(self._flat, self._options.signals)
        self._search = Search(self._system, self._options.generalisation, self._seed)
        self._visible = np.full(len(self._flat.latches), not self._options.abstraction)
        self._required = np.full(len(self._system.constraints), not self._options.abstraction)
        self._reveal()
        self._credit -= _SETUP_PER_FANIN * len(design.circuit.fanins)
        self._steps = self._decide()

    def _reveal(self) -> None:
        self._search.reveal(self._system, self._system.resting_on(self._visible), self._required)

    def _decide(self) -> Generator[float, None, Answer]:
        search, overrun = self._search, _FIRST_OVERRUN
        while search.frames.top <= self._bound:
            began = search.ticks
            search.run(began + _TICKS_A_STEP, began + _TICKS_A_STEP + overrun, self._bound)
            if search.ticks - began >= _TICKS_A_STEP + overrun:
                overrun *= 2
            if (cubes := search.invariant()) is not None:
                invariant = invariant_from(self._design, self._flat, self._system, cubes)
                finished(confirm(self._design, invariant))  # No other stage is worth a turn now.
                return Answer(Status.UNSAT, invariant)
            if (path := search.take_path()) is not None:
                is_concrete = self._visible.all() and self._required.all()
                trace = (
                    trace_from(self._system, path)
                    if is_concrete
                    else (yield from self._refine(len(path) - 1))
                )
                if trace is not None:
                    return Answer(
                        Status.SAT, Trace(trace.initial[: len(self._design.latches)], trace.inputs)
                    )
            yield (search.ticks - began) * SECONDS_A_TICK
        return Answer()

    def _refine(self, depth: int) -> Generator[float, None, Trace | None]:
        from circuitsat.engines.ic3.abstraction import refine

        trace = yield from refine(self._flat, self._visible, self._required, depth)
        self._refinements += 1
        self._reveal()
        return trace

    def _stats(self) -> Stats:
        frames = self._search.frames
        stats: Stats = {"frame": frames.top, "lemmas": len(frames.lemmas)}
        if self._options.abstraction:
            stats |= {"visible": int(self._visible.sum()), "refinements": self._refinements}
        return stats | {"queries": self._earlier_queries + frames.queries}


create = Ic3
