"""Best-first width search of the states of a design."""

# mypy cannot see the attributes and inline methods of the .pxd files.
# mypy: disable-error-code="attr-defined"

import cython
from cython.cimports.circuitsat.engines.explore.states import States
from cython.cimports.circuitsat.engines.explore.successors import Successors
from cython.cimports.circuitsat.sat.circuit.solver import SATISFIABLE, UNSATISFIABLE
from cython.cimports.circuitsat.support.heap import MinHeap
from cython.cimports.circuitsat.support.types import ConstInts
from cython.cimports.libc.stdint import int64_t

from circuitsat.engines.explore.step import Step
from circuitsat.model.arrays import ByteArray

# A state with more successors is wide, and the rest of them are never seen.
MOST_SUCCESSORS = cython.declare(cython.int, 32)
# The search ends when more states are wide than this many, and one in so many of the others.
FEW_WIDE = cython.declare(cython.int, 3)
ONE_WIDE_IN = cython.declare(cython.int, 32)


@cython.final
@cython.cclass
class Search:
    """The most novel state comes first, then that with the fewest false goals, then the oldest."""

    states = cython.declare(States, visibility="readonly")
    expanded = cython.declare(cython.int, visibility="readonly")
    wide = cython.declare(cython.int, visibility="readonly")
    successors: Successors
    queue: MinHeap
    first: ConstInts
    source: ConstInts
    goals: ConstInts
    reached: cython.int
    novel = cython.declare(cython.int, visibility="readonly")

    def __init__(self, step: Step) -> None:
        self.states = States(len(step.source), len(step.choices))
        self.successors = Successors(step)
        self.first, self.source, self.goals = step.first, step.source, step.goals
        self.queue = MinHeap()
        self.queue.push(0)

    @property
    def ticks(self) -> int:
        return self.successors.solver.ticks

    @property
    def is_over(self) -> bool:
        return self.reached != 0 or not self.queue.size

    def path(self) -> ByteArray | None:
        """The choices of each frame of a counterexample."""
        return self.states.choices_to(self.reached) if self.reached else None

    def run(self, pause: cython.longlong) -> None:
        while self.queue.size and not self.reached and self.successors.solver.ticks < pause:
            self.expand(self.queue.pop() & 0xFFFFFFFF)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def expand(self, state: cython.int) -> cython.int:
        successors: Successors = self.successors
        index: cython.int
        successors.state.size = 0
        for index in range(self.source.shape[0] if state else 0):
            successors.state.push(self.source[index] ^ 1 ^ self.states.bit(state, index))
        for index in range(0 if state else self.first.shape[0]):
            successors.state.push(self.first[index])
        successors.open()
        answer: cython.int = successors.find()
        for _ in range(MOST_SUCCESSORS):
            if answer != SATISFIABLE or self.take(state):
                break
            answer = successors.find() if successors.block() else UNSATISFIABLE
        self.expanded += 1
        self.wide += answer != UNSATISFIABLE and not self.reached
        if self.wide > FEW_WIDE + self.expanded // ONE_WIDE_IN:
            self.queue.size = 0
        return successors.close()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, parent: cython.int) -> cython.bint:
        """Queue the model's successor if it is new. Returns whether the search is done."""
        successors: Successors = self.successors
        states: States = self.states
        state: cython.int = states.count
        index: cython.int
        states.begin(parent)
        for index in range(states.latches):
            states.set_bit(index, successors.holds(successors.target[index]))
        for index in range(successors.choices.shape[0]):
            states.set_bit(64 * states.width + index, successors.holds(successors.choices[index]))
        successors.solver.ticks += states.latches + successors.choices.shape[0]
        if successors.holds(successors.last):
            self.reached = state
        elif states.keep():
            distance: int64_t = 0
            for index in range(self.goals.shape[0]):
                distance += not successors.holds(self.goals[index])
            novelty: int64_t = states.novelty(state, distance)
            self.novel += novelty < 3
            successors.solver.ticks += states.latches * states.width // 2
            self.queue.push((novelty << 24 | distance) << 32 | state)
        return self.reached != 0
