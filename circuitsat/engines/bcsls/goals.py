"""Searches the alternatives of a disjunctive goal one at a time.

"A bad state in some frame" is an OR of mostly impossible alternatives, and a shallow one always
looks one gate short of true, which holds a local search for good. So part of each turn goes to
the deepest alternative alone, and part to one of the others.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from circuitsat.engines.interface import Engine, Outcome, Turn
from circuitsat.model.arrays import ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.evidence import Status
from circuitsat.support.sequences import evenly_spread
from circuitsat.transform.circuit.extend import constrained
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.view import View

# The effort that one more alternative must get, to be worth setting up.
_EFFORT_PER_GATE, _LEAST_EFFORT = 2e-6, 0.002


Create = Callable[[Circuit], Engine]
Part = tuple[View[Circuit], Engine] | None


def with_split_goal(circuit: Circuit, create: Create) -> Engine:
    """Splits the deepest constrained OR, if most of the circuit feeds it."""
    goals = circuit.constraints
    goals = goals[(goals & 1 == 1) & (circuit.kinds[goals >> 1] == Kind.AND)]
    if len(goals):
        levels = circuit.levels()
        goal = goals[levels[goals >> 1].argmax()]
        if 2 * np.count_nonzero(circuit.cone(ints([goal]))) > circuit.num_nodes:
            alternatives = circuit.fanins_of(goal >> 1) ^ 1
            order = np.argsort(-levels[alternatives >> 1], kind="stable")
            return SplitGoal(circuit, int(goal), alternatives[order].tolist(), create)
    return create(circuit)


class SplitGoal:
    def __init__(self, circuit: Circuit, goal: int, choices: list[int], create: Create) -> None:
        self._rest = replace(circuit, constraints=circuit.constraints[circuit.constraints != goal])
        self._create = create
        self._whole = create(circuit)
        self._alternatives, self._deepest = choices, self._prepare(choices[0])
        self._visits = self._deepest_moves = self._other_moves = 0
        self._saved = 0.0

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        third = replace(turn, effort=turn.effort / 3)
        outcome = self._whole.run(advice, third)
        if outcome.status == Status.UNKNOWN:
            model = self._search_parts(advice, third)
            outcome = replace(outcome, status=model.status, evidence=model.evidence)
        moves = _moves(outcome) + self._deepest_moves + self._other_moves
        return replace(outcome, stats=outcome.stats | {"moves": moves})

    def _search_parts(self, advice: PseudoBackbone | None, third: Turn) -> Outcome:
        model = self._attempt(self._deepest, advice, third)
        self._deepest_moves = _moves(model)
        self._saved += third.effort
        least = _EFFORT_PER_GATE * self._rest.num_nodes + _LEAST_EFFORT
        while model.assignment is None and self._saved >= least:
            effort = max(least, third.effort / 4)
            self._saved -= effort
            model = self._attempt(self._next(), advice, replace(third, effort=effort))
            self._other_moves += _moves(model)
        return model

    def _next(self) -> Part:
        """Ranks are spread evenly on a log scale, so the deep alternatives come up most."""
        self._visits += 1
        spread = evenly_spread(self._visits)
        count = len(self._alternatives)
        return self._prepare(self._alternatives[int(count**spread) % count])

    def _prepare(self, alternative: int) -> Part:
        view = simplify(constrained(self._rest, ints([alternative])))
        return None if view.representation.is_refuted else (view, self._create(view.representation))

    def _attempt(self, part: Part, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """Only a model of a part says anything about the whole."""
        if part is None:
            return Outcome()
        view, search = part
        found = search.run(advice and view.push_advice(advice), turn)
        if found.assignment is None:
            return Outcome(stats=found.stats)
        return Outcome(Status.SAT, view.lift(found.assignment), stats=found.stats)


def _moves(outcome: Outcome) -> int:
    return int(outcome.stats.get("moves", 0))
