"""Lifting: from one predecessor to a cube of them."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined"

import cython
import numpy as np
from cython.cimports.circuitsat.engines.ic3.activity import Activity
from cython.cimports.circuitsat.engines.ic3.frames import Frames
from cython.cimports.circuitsat.sat.circuit.propagation import FIXED, IS_TRUE
from cython.cimports.circuitsat.sat.circuit.solver import UNSATISFIABLE, CircuitSolver
from cython.cimports.circuitsat.support.vector import IntVector

# Each further round asks with the literals reversed, until one drops nothing.
MOST_ROUNDS = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Lifter:
    """Its solver has no lemma and no constraint, so what it finds holds in every frame."""

    def __init__(self, frames: Frames, activity: Activity) -> None:
        self.frames, self.activity = frames, activity
        self.solver = CircuitSolver(frames.blank.gates, frames.blank)
        self.targets, self.inputs, self.others = IntVector(), IntVector(), IntVector()
        self.marks = np.zeros(frames.next_of.shape[0], np.uint8)
        self.fixed = IntVector()

    def aim_at(self, literal: cython.int) -> cython.int:
        if not self.marks[literal]:
            self.marks[literal] = True
            self.targets.push(literal)
        return 0

    def lift(self, cube: IntVector) -> cython.int:
        """The last model of the frames makes the targets true. Find ``inputs`` and a cube, in all
        of whose states they make the targets and the constraints true.
        """
        index: cython.int
        for index in range(self.frames.constraints.size):
            self.aim_at(self.frames.constraints.items[index])
        self.solver.clear_domain()
        for index in range(self.targets.size):
            self.marks[self.targets.items[index]] = False
            self.solver.cover(self.targets.items[index])
        self.read_model(cube)
        self.refute(cube)
        for _ in range(MOST_ROUNDS):
            size: cython.int = cube.size
            for index in range(size // 2):
                cube.items[index], cube.items[size - 1 - index] = (
                    cube.items[size - 1 - index],
                    cube.items[index],
                )
            self.refute(cube)
            if cube.size == size:
                break
        self.targets.size = 0
        self.frames.spent += self.solver.new_ticks()
        return 0

    def read_model(self, cube: IntVector) -> cython.int:
        """What the model needs in the targets' cones goes to the cube, or to ``inputs``."""
        model: CircuitSolver = self.frames.asked
        index: cython.int
        cube.size = self.inputs.size = self.others.size = 0
        for index in range(model.model_size):
            literal: cython.int = model.needed[index]
            self.marks[literal] = True
            if self.frames.next_of[literal] >= 0 and index < model.num_supporting:
                self.marks[literal ^ 1] = True
                cube.push(literal)
        self.read_other_leaves()
        for index in range(model.model_size):
            self.marks[model.needed[index]] = self.marks[model.needed[index] ^ 1] = False
        self.activity.sort(cube)
        return 0

    def read_other_leaves(self) -> cython.int:
        """The model may rest on what is fixed in its frame, so every leaf gets a value."""
        model: CircuitSolver = self.frames.asked
        index: cython.int
        for index in range(self.solver.domain.size):
            literal: cython.int = self.solver.domain.items[index]
            if (
                not self.solver.gates.is_leaf(literal)
                or self.marks[literal] & self.marks[literal ^ 1]
            ):
                continue
            is_fixed: cython.bint = model.values[literal] & FIXED
            if is_fixed:
                literal ^= not model.values[literal] & IS_TRUE
            elif self.marks[literal] or self.marks[literal ^ 1]:
                literal ^= self.marks[literal ^ 1]
            else:
                literal ^= not model.is_default[literal]
            if self.frames.next_of[literal] < 0:
                self.inputs.push(literal)
            elif is_fixed:
                self.fixed.push(literal)
            else:
                self.others.push(literal)
        return 0

    def refute(self, cube: IntVector) -> cython.int:
        """Shrink the inputs and the cube to a core, which favours the cube's last literals."""
        solver: CircuitSolver = self.solver
        index: cython.int
        solver.assumptions.assign(self.inputs)
        for index in range(self.fixed.size):
            cube.push(self.fixed.items[index])
        if self.fixed.size:
            self.activity.sort(cube)
        for index in range(cube.size - 1, -1, -1):
            solver.assumptions.push(cube.items[index])
        for index in range(self.others.size):
            solver.assumptions.push(self.others.items[index])
            cube.push(self.others.items[index])
        for index in range(self.targets.size):
            solver.temporary.push(self.targets.items[index] ^ 1)
        if solver.solve(1 << 60) != UNSATISFIABLE:
            raise AssertionError("a model of a frame does not reach its target")
        self.others.size = self.fixed.size = 0
        for index in range(solver.core.size):
            self.marks[solver.core.items[index]] = True
        self.keep_marked(cube)
        self.keep_marked(self.inputs)
        for index in range(solver.core.size):
            self.marks[solver.core.items[index]] = False
        return 0

    def keep_marked(self, literals: IntVector) -> cython.void:
        kept: cython.int = 0
        index: cython.int
        for index in range(literals.size):
            literals.items[kept] = literals.items[index]
            kept += self.marks[literals.items[index]]
        literals.size = kept
