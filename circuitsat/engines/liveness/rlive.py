"""rlive (Xia et al., 2024): a depth-first search from one step that makes the property true to the
next. Where it finds none, IC3's invariant is a *shoal*: states from which no run is fair.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field, replace

import numpy as np

from circuitsat.engines.ic3.engine import Ic3
from circuitsat.engines.ic3.options import Options
from circuitsat.engines.interface import Stats
from circuitsat.engines.liveness.preparing import prepared
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import ByteArray, IntArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Invariant, Status
from circuitsat.model.facts import Facts
from circuitsat.model.replay import watch
from circuitsat.support.errors import InternalError
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.cnf.validity import follows
from circuitsat.transform.sequential.invariants import embedded

_EFFORT_A_CALL = 3e-3


@dataclass
class _Visit:
    state: ByteArray | None
    """``None`` stands for the reset states."""
    way: Trace | None = None
    """From the state of the visit before."""
    facts: Facts = field(default_factory=Facts.of)


class RLive(Stepped):
    def __init__(self, fair: Design, options: Options, seed: int) -> None:
        self._stack = [_Visit(None)]
        self._shoals = 0
        super().__init__(self._search(fair, options, seed))

    def stats(self) -> Stats:
        return {"depth": len(self._stack) - 1, "shoals": self._shoals}

    def _search(self, fair: Design, options: Options, seed: int) -> Generator[float, None, Answer]:
        question, stack = (yield from prepared(fair, seed)), self._stack
        design = question.design
        while True:
            visit = stack[-1]
            start = design if visit.state is None else replace(design, resets=ints(visit.state))
            ic3 = Ic3(start, options, seed)
            ic3.learn(visit.facts)
            answer = yield from ic3.steps()
            yield _EFFORT_A_CALL
            if answer.trace is not None:
                visit.facts = ic3.facts()
                stack.append(_Visit(watch(design, answer.trace, design.next)[-1], answer.trace))
                if lasso := _lasso(stack):
                    return Answer(Status.SAT, question.lift(lasso))
            elif len(stack) == 1:
                return Answer(Status.UNSAT)
            else:
                assert answer.invariant is not None
                design = yield from _avoiding(design, answer.invariant)
                self._shoals += 1
                stack.pop()


def _lasso(stack: list[_Visit]) -> Trace | None:
    ways = [visit.way for visit in stack if visit.way]
    for count, way in enumerate(ways):
        if (way.initial == stack[-1].state).all():
            loop = sum(len(earlier.inputs) for earlier in ways[:count])
            return Trace(ways[0].initial, np.concatenate([way.inputs for way in ways]), loop)
    return None


def _avoiding(design: Design, shoal: Invariant) -> Generator[float, None, Design]:
    """With the constraint that no step leads into the shoal."""
    more = Extension(design.circuit)
    inside, enters = embedded(shoal, design, more), embedded(shoal, design, more, design.next)
    circuit = more.finish(np.append(design.circuit.constraints, enters ^ 1))
    premises: IntArray = ints(np.append(design.circuit.constraints, inside))
    if not (yield from follows(circuit, premises, design.properties ^ 1)):
        raise InternalError("CaDiCaL does not confirm a shoal")
    return tidied(replace(design, circuit=circuit))


create = RLive
