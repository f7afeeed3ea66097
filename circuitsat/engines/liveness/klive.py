"""k-liveness (Claessen and Sörensson, 2012): no run makes the property true more than k times."""

from collections.abc import Generator

import numpy as np

from circuitsat.engines.ic3.engine import Ic3
from circuitsat.engines.interface import Outcome, Stats
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.liveness.preparing import prepared
from circuitsat.engines.options import Ic3Options
from circuitsat.engines.stepped import Stepped
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Status, Translated
from circuitsat.model.facts import Facts
from circuitsat.model.replay import watch
from circuitsat.transform.sequential.liveness import counting


class KLiveness(Stepped):
    """Each k starts with the lemmas of the one before, whose counter is the start of its own."""

    def __init__(self, fair: Design, options: Ic3Options, seed: int) -> None:
        self._k = 0
        self.steps = self._search(fair, options, seed)

    def stats(self) -> Stats:
        return {"k": self._k}

    def _search(
        self, fair: Design, options: Ic3Options, seed: int
    ) -> Generator[float, None, Outcome | None]:
        question, facts = (yield from prepared(fair, seed)), Facts.of()
        design = question.design
        while True:
            ic3 = Ic3(counter := counting(design, self._k), options, seed, Ledger.of(1))
            ic3.learn(facts)
            yield -ic3.credit
            found = (yield from ic3.steps) or Outcome()
            if found.status == Status.UNSAT and found.invariant:
                claims = *question.claims, (counter, found.invariant)
                return Outcome(Status.UNSAT, Translated(claims))
            if found.trace is None:
                return None
            trace = Trace(found.trace.initial[: len(design.latches)], found.trace.inputs)
            if lasso := _lasso_in(design, trace):
                return Outcome(Status.SAT, question.lift(lasso))
            facts, self._k = ic3.facts(), self._k + 1 + self._k // 2


def _lasso_in(design: Design, trace: Trace) -> Trace | None:
    """A state that comes again after the property has been true."""
    rows = watch(design, trace, np.append(design.next, design.properties))
    first_seen, accepted = {trace.initial.tobytes(): 0}, -1
    for frame, row in enumerate(rows):
        accepted = frame if row[-1] else accepted
        if (loop := first_seen.setdefault(row[:-1].tobytes(), frame + 1)) <= accepted:
            return Trace(trace.initial, trace.inputs[: frame + 1], loop)
    return None


create = KLiveness
