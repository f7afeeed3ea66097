"""The frames as solvers, and the one question that IC3 asks of them."""

# mypy cannot see the attributes and inline methods of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
import numpy as np
from cython.cimports.circuitsat.engines.ic3.lemmas import FOREVER, SUBSUMED, Lemmas
from cython.cimports.circuitsat.sat.circuit.solver import CircuitSolver
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.engines.ic3.system import System
from circuitsat.model.arrays import BoolArray

# Solvers beyond this are dropped, lowest frame first, and built again when they are asked.
MOST_BYTES = 700 * 2**20


@cython.final
@cython.cclass
class FrameSolver:
    """It has read the log up to ``logged``, and has been given ``loaded`` lemmas."""


@cython.final
@cython.cclass
class Frames:
    """Frame 0 is the initial states. Any other is the states that no lemma of its level or a
    higher one blocks. The constraints hold in all, and ``top`` is the last.

    A solver learns of new lemmas only when it is next asked. A latch that the abstraction hides
    has no entry in ``next_of``, and so acts as an input.
    """

    def __init__(self, system: System) -> None:
        self.lemmas = Lemmas(system.gates.num_variables)
        self.blank = CircuitSolver(system.gates)
        self.blank.set_defaults(system.initial[system.initial > 0])
        self.next_of = np.full(2 * system.gates.num_variables + 2, -1, np.int32)
        self.is_initial, self.marks = np.zeros((2, self.next_of.shape[0]), np.uint8)
        self.clause = IntVector()
        self.top = self.queries = self.spent = 0

    def reveal(self, system: System, states: BoolArray, constraints: BoolArray) -> None:
        """Say which state variables and constraints count. They include all that did before."""
        current, initial = system.current[states], system.initial[states]
        np.asarray(self.next_of)[current] = system.next[states]
        np.asarray(self.next_of)[current ^ 1] = system.next[states] ^ 1
        np.asarray(self.is_initial)[initial[initial > 0]] = True
        self.initial = IntVector.of(initial[initial > 0])
        self.constraints = IntVector.of(system.constraints[constraints])
        self.solvers = {}  # type: ignore[var-annotated]

    def ask_bad(self, bad: cython.int) -> cython.int:
        solver: CircuitSolver = self.solver_of(self.top)
        solver.clear_domain()
        solver.assumptions.push(bad)
        return self.run(solver)

    def ask(
        self,
        level: cython.int,
        cube: IntVector,
        first: cython.int,
        relative: cython.bint,
        fresh: cython.bint,
    ) -> cython.int:
        """Can a state of frame ``level - 1`` step into the cube; if ``relative``, from outside?

        Cores favour the ``first`` literals, and then the last. Unless ``fresh``, the domain of the
        frame's last query is used again.
        """
        solver: CircuitSolver = self.solver_of(level if level == FOREVER else level - 1)
        index: cython.int
        if fresh:
            solver.clear_domain()
        for index in range(first):
            solver.assumptions.push(self.next_of[cube.items[index]])
        for index in range(cube.size - 1, first - 1, -1):
            solver.assumptions.push(self.next_of[cube.items[index]])
        for index in range(cube.size if relative else 0):
            solver.temporary.push(cube.items[index] ^ 1)
        return self.run(solver)

    def shrink(self, cube: IntVector, first: cython.int) -> cython.int:
        """Keep the literals that the last refutation used, and one that contradicts reset.

        Returns how many of the ``first`` are left.
        """
        core: IntVector = self.blank.core
        spare: cython.int = -1
        index: cython.int
        for index in range(core.size):
            self.marks[core.items[index]] = True
        for index in range(cube.size):
            if self.is_initial[cube.items[index] ^ 1]:
                spare = index
                if self.marks[self.next_of[cube.items[index]]]:
                    break
        kept: cython.int = 0
        left: cython.int = 0
        for index in range(cube.size):
            literal: cython.int = cube.items[index]
            if self.marks[self.next_of[literal]] or index == spare:
                self.marks[self.next_of[literal]] = False
                cube.items[kept] = literal
                kept += 1
                left += index < first
        cube.size = kept
        for index in range(core.size):
            self.marks[core.items[index]] = False
        return left

    def predecessor(self, cube: IntVector) -> cython.int:
        """The state literals that justify the last model. They do so only within its frame."""
        index: cython.int
        cube.size = 0
        for index in range(self.asked.num_supporting):
            if self.next_of[self.asked.needed[index]] >= 0:
                cube.push(self.asked.needed[index])
        return 0

    def excludes_initial(self, cube: IntVector) -> cython.bint:
        index: cython.int
        for index in range(cube.size):  # noqa: SIM110
            if self.is_initial[cube.items[index] ^ 1]:
                return True
        return False

    def run(self, solver: CircuitSolver) -> cython.int:
        self.asked = solver
        self.queries += 1
        answer: cython.int = solver.solve(self.deadline - self.now())
        self.spent += solver.new_ticks()
        return answer

    def solver_of(self, frame: cython.int) -> CircuitSolver:
        entry: FrameSolver = self.solvers[frame] if frame in self.solvers else self.build(frame)
        log: IntVector = self.lemmas.log
        if frame and entry.logged < log.size:
            self.spent += (log.size - entry.logged) // 4
            while entry.logged < log.size:
                if log.items[entry.logged + 1] <= frame <= log.items[entry.logged + 2]:
                    self.load(entry, log.items[entry.logged])
                entry.logged += 3
            subsumed: cython.int = entry.loaded - self.lemmas.count_from(frame)
            if 2 * subsumed > entry.loaded + 100 + self.next_of.shape[0] // 32:
                entry = self.build(frame)
        return entry.solver

    def build(self, frame: cython.int) -> FrameSolver:
        entry: FrameSolver = FrameSolver()
        entry.solver = CircuitSolver(self.blank.gates, self.blank)
        entry.logged = self.lemmas.log.size
        entry.solver.add_units(self.constraints.to_array())
        if not frame:
            entry.solver.add_units(self.initial.to_array())
        index: cython.int
        for index in range(self.lemmas.live.size if frame else 0):
            if self.lemmas.levels.items[self.lemmas.live.items[index]] >= frame:
                self.load(entry, self.lemmas.live.items[index])
        self.solvers.pop(frame, None)
        held = sum([cython.cast(FrameSolver, e).solver.num_bytes for e in self.solvers.values()])
        while held > MOST_BYTES:
            held -= cython.cast(FrameSolver, self.solvers.pop(min(self.solvers))).solver.num_bytes
        self.solvers[frame] = entry
        return entry

    def load(self, entry: FrameSolver, lemma: cython.int) -> cython.int:
        if self.lemmas.levels.items[lemma] == SUBSUMED:
            return 0
        self.lemmas.load(lemma, self.clause)
        index: cython.int
        for index in range(self.clause.size):
            self.clause.items[index] ^= 1
        entry.loaded += 1
        self.spent += 20 + 2 * self.clause.size
        return entry.solver.add(self.clause)
