"""Generalisation: from a blocked cube to a short lemma, as high up as it holds."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
import numpy as np
from cython.cimports.circuitsat.engines.ic3.activity import Activity
from cython.cimports.circuitsat.engines.ic3.frames import Frames
from cython.cimports.circuitsat.sat.circuit.solver import SATISFIABLE, UNDECIDED, UNSATISFIABLE
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.vector import IntVector

# A random order now and then gets a search out of a rut.
SHUFFLED_SHARE = cython.declare(cython.double, 0.2)


@cython.final
@cython.cclass
class Generaliser:
    """A *CTG* is a state that keeps a literal from being dropped (Hassan, Bradley and Somenzi).

    Up to ``most_ctgs`` running are blocked one frame down. For each, ``ctg_budget`` states may be
    tried, itself and its predecessors, as in the extended form of Su et al.
    """

    def __init__(self, frames: Frames, activity: Activity, seed: int) -> None:
        self.frames, self.activity = frames, activity
        self.random = Random(seed)
        self.spare = []  # type: ignore[var-annotated]
        self.marks = np.zeros(frames.next_of.shape[0], np.uint8)

    def learn(self, level: cython.int, cube: IntVector, blocks_ctgs: cython.bint) -> cython.int:
        """The last query has shown the cube blocked at this level. Returns its lemma's level."""
        self.frames.shrink(cube, 0)
        self.drop_literals(level, cube, blocks_ctgs)
        self.activity.sort(cube)
        while level < self.frames.top:
            if self.frames.ask(level + 1, cube, 0, True, True) != UNSATISFIABLE:
                break
            self.frames.shrink(cube, 0)
            level += 1
        self.activity.bump(cube)
        self.frames.lemmas.add(cube, level)
        return level

    def drop_literals(
        self, level: cython.int, cube: IntVector, blocks_ctgs: cython.bint
    ) -> cython.int:
        """The cube's first ``necessary`` literals have resisted."""
        trial: IntVector = self.borrow()
        necessary: cython.int = 0
        index: cython.int
        self.arrange(level, cube)
        self.frames.solver_of(level - 1).clear_domain()
        while necessary < cube.size > 1:
            trial.size = 0
            for index in range(cube.size):
                if index != necessary:
                    trial.push(cube.items[index])
            left: cython.int = self.descend(level, trial, necessary, blocks_ctgs)
            if left < 0:
                necessary += 1
            else:
                if trial.size < cube.size - 1:
                    self.frames.asked.clear_domain()
                cube.assign(trial)
                necessary = left
        self.spare.append(trial)
        return 0

    def arrange(self, level: cython.int, cube: IntVector) -> cython.int:
        """The least active literals go first, and those of a lemma one frame down last."""
        index: cython.int
        self.activity.sort(cube)
        if self.random.chance(SHUFFLED_SHARE):
            for index in range(1, cube.size):
                other: cython.int = self.random.below(index + 1)
                cube.items[index], cube.items[other] = cube.items[other], cube.items[index]
        parent: cython.int = self.frames.lemmas.subsumer(cube, level - 1, level - 1)
        if parent < 0:
            return 0
        shared: IntVector = self.borrow()
        self.frames.lemmas.load(parent, shared)
        for index in range(shared.size):
            self.marks[shared.items[index]] = True
        kept: cython.int = 0
        shared.size = 0
        for index in range(cube.size):
            literal: cython.int = cube.items[index]
            cube.items[kept] = literal
            if self.marks[literal]:
                self.marks[literal] = False
                shared.push(literal)
            else:
                kept += 1
        for index in range(shared.size):
            cube.items[kept + index] = shared.items[index]
        self.spare.append(shared)
        return 0

    def descend(
        self, level: cython.int, cube: IntVector, necessary: cython.int, blocks_ctgs: cython.bint
    ) -> cython.int:
        """Shrink the cube until it is blocked. Returns its count of necessary literals, or -1."""
        state: IntVector = self.borrow()
        left: cython.int = -1
        ctgs: cython.int = 0
        while self.frames.excludes_initial(cube):
            answer: cython.int = self.frames.ask(level, cube, necessary, True, False)
            if answer != SATISFIABLE:
                left = -1 if answer == UNDECIDED else self.frames.shrink(cube, necessary)
                break
            self.frames.predecessor(state)
            if blocks_ctgs:
                self.budget_left = self.ctg_budget if ctgs < self.most_ctgs else 0
            if blocks_ctgs and self.block_ctg(level - 1, state):
                ctgs += 1
            elif self.intersect(cube, necessary, state):
                ctgs = 0
            else:
                break
        self.spare.append(state)
        return left

    def block_ctg(self, level: cython.int, state: IntVector) -> cython.bint:
        if not (level and self.budget_left and self.frames.excludes_initial(state)):
            return False
        self.budget_left -= 1
        self.activity.sort(state)
        earlier: IntVector = self.borrow()
        answer: cython.int = self.frames.ask(level, state, 0, True, True)
        while answer == SATISFIABLE and self.budget_left:
            self.frames.predecessor(earlier)
            if not self.block_ctg(level - 1, earlier):
                break
            answer = self.frames.ask(level, state, 0, True, True)
        self.spare.append(earlier)
        if answer == UNSATISFIABLE:
            self.learn(level, state, False)
        return answer == UNSATISFIABLE

    def intersect(self, cube: IntVector, necessary: cython.int, state: IntVector) -> cython.int:
        """Keep the literals that the state has. False if that loses a necessary one, or none."""
        kept: cython.int = 0
        holds: cython.bint = True
        index: cython.int
        for index in range(state.size):
            self.marks[state.items[index]] = True
        for index in range(cube.size):
            literal: cython.int = cube.items[index]
            cube.items[kept] = literal
            kept += self.marks[literal]
            holds &= index >= necessary or self.marks[literal]
        for index in range(state.size):
            self.marks[state.items[index]] = False
        holds &= kept < cube.size
        cube.size = kept
        return holds

    def borrow(self) -> IntVector:
        return self.spare.pop() if self.spare else IntVector()
