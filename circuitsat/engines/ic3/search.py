"""The main loop of IC3: block the bad states of the top frame, add a frame, push the lemmas."""

from collections.abc import Iterable

import cython
from cython.cimports.circuitsat.engines.ic3.activity import Activity
from cython.cimports.circuitsat.engines.ic3.frames import Frames
from cython.cimports.circuitsat.engines.ic3.generalisation import Generaliser
from cython.cimports.circuitsat.engines.ic3.lemmas import FOREVER, Lemmas
from cython.cimports.circuitsat.engines.ic3.lifting import Lifter
from cython.cimports.circuitsat.engines.ic3.obligations import (
    ATTEMPTS,
    DEPTH,
    FRAME,
    SUCCESSOR,
    Obligations,
)
from cython.cimports.circuitsat.engines.ic3.obstacles import Obstacles
from cython.cimports.circuitsat.sat.circuit.solver import SATISFIABLE, UNDECIDED, UNSATISFIABLE
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.engines.ic3.system import System
from circuitsat.engines.options import GENERALISATIONS
from circuitsat.model.arrays import BoolArray, IntArray

# Obligations can always be found again, so past this many words they are all forgotten.
MOST_STORED = cython.declare(cython.int, 1 << 26)
# An attempt counts this much, so that the count can fade in whole numbers.
ATTEMPT = cython.declare(cython.int, 16)
# An obligation that takes more is dropped. If it matters, its successor brings up another like it.
MOST_ATTEMPTS = cython.declare(cython.int, 20)
TICKS_A_GUESS = cython.declare(cython.int, 100_000)
PLAIN = cython.declare(cython.int, GENERALISATIONS.index("plain"))
EXTENDED = cython.declare(cython.int, GENERALISATIONS.index("extended"))
DYNAMIC = cython.declare(cython.int, GENERALISATIONS.index("dynamic"))


@cython.final
@cython.cclass
class Search:
    """No frame below ``frames.top`` has a bad state. It can stop between any two steps."""

    frames = cython.declare(Frames, visibility="readonly")
    lemmas: Lemmas
    obligations: Obligations
    obstacles: Obstacles
    activity: Activity
    lifter: Lifter
    generaliser: Generaliser
    cube: IntVector
    unpushed: IntVector
    bad: cython.int
    bound: cython.int
    style: cython.int
    pushing: cython.int
    reached: cython.int
    fixpoint = cython.declare(cython.int, visibility="readonly")
    has_inherited: cython.bint

    def __init__(self, system: System, generalisation: str, seed: int) -> None:
        self.frames = Frames(system)
        self.lemmas = self.frames.lemmas
        self.obligations = Obligations()
        self.obstacles = Obstacles(self.frames)
        self.activity = Activity(system.gates.num_variables)
        self.lifter = Lifter(self.frames, self.activity)
        self.generaliser = Generaliser(self.frames, self.activity, seed)
        self.cube, self.unpushed = IntVector(), IntVector()
        self.bad = system.bad
        self.style = GENERALISATIONS.index(generalisation)

    @property
    def ticks(self) -> int:
        return self.frames.now()

    def invariant(self) -> list[IntArray] | None:
        """The cubes that it excludes."""
        if not self.fixpoint:
            return None
        return [cube for cube, level in self.lemmas.listed() if level > self.fixpoint]

    def reveal(self, system: System, states: BoolArray, constraints: BoolArray) -> None:
        self.frames.reveal(system, states, constraints)
        self.obstacles = Obstacles(self.frames)

    def inherit(self, lemmas: Iterable[tuple[list[int], int]]) -> None:
        """Cubes that no run reaches up to their level. This system's frames need not show that."""
        for literals, level in lemmas:
            self.cube.assign(IntVector.of(literals))
            if (
                self.frames.excludes_initial(self.cube)
                and self.lemmas.subsumer(self.cube, level, FOREVER) < 0
            ):
                self.lemmas.add(self.cube, level)
                self.activity.bump(self.cube)
        self.has_inherited = self.lemmas.levels.size > 0

    def propose(self, guesses: Iterable[tuple[list[int], int]]) -> None:
        """Those that hold in the first two frames become lemmas, and pushing sifts them."""
        for literals, _ in guesses:
            self.cube.assign(IntVector.of(literals))
            self.frames.deadline = self.frames.now() + TICKS_A_GUESS
            if (
                self.frames.excludes_initial(self.cube)
                and self.lemmas.subsumer(self.cube, 1, FOREVER) < 0
                and self.frames.ask(1, self.cube, 0, False, True) == UNSATISFIABLE
            ):
                self.lemmas.add(self.cube, 1)
                self.activity.bump(self.cube)

    def take_path(self) -> list[IntArray] | None:
        """The true literals of each frame of a counterexample. The search can go on without it."""
        if not self.reached:
            return None
        path, self.reached = self.obligations.path_from(self.reached), 0
        self.obligations.clear()
        return path

    def run(self, pause: cython.longlong, deadline: cython.longlong, bound: cython.int) -> None:
        """Start no step after ``pause`` ticks, and give a query up at the ``deadline``."""
        self.frames.deadline, self.bound = deadline, bound
        while self.frames.now() < pause and not (self.fixpoint or self.reached):
            if self.pushing:
                self.push_next()
            elif self.frames.top > bound:
                break
            else:
                obligation: cython.int = self.obligations.take(self.frames.top)
                if obligation:
                    self.block(obligation)
                else:
                    self.seek_bad_state()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def seek_bad_state(self) -> cython.int:
        if self.obligations.store.size > MOST_STORED:
            self.obligations.clear()
        answer: cython.int = self.frames.ask_bad(self.bad)
        if answer == SATISFIABLE:
            self.lifter.aim_at(self.bad)
            self.oblige(self.frames.top, 0)
        elif answer == UNSATISFIABLE:
            self.frames.top += 1
            self.lemmas.counts.resize(max(self.lemmas.counts.size, self.frames.top + 1), 0)
            if self.frames.top > 1:
                self.begin_pushing(min(self.lemmas.lowest_changed, self.frames.top - 1))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def oblige(self, frame: cython.int, successor: cython.int) -> cython.int:
        """Lift the last model to a new obligation."""
        self.lifter.lift(self.cube)
        obligation: cython.int = self.obligations.add(
            frame, successor, self.cube, self.lifter.inputs
        )
        if not self.frames.excludes_initial(self.cube):
            self.reached = obligation
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def block(self, obligation: cython.int) -> cython.int:
        level: cython.int = self.obligations.get(obligation, FRAME)
        index: cython.int
        self.obligations.load(obligation, self.cube)
        lemma: cython.int = self.lemmas.subsumer(self.cube, level, FOREVER)
        if lemma >= 0:
            return self.move_up(obligation, self.lemmas.levels.items[lemma])
        attempts: cython.int = self.obligations.get(obligation, ATTEMPTS) + ATTEMPT
        self.obligations.put(obligation, ATTEMPTS, attempts)
        if self.style != DYNAMIC and attempts > MOST_ATTEMPTS * ATTEMPT:
            return 0
        self.activity.sort(self.cube)
        answer: cython.int = self.frames.ask(level, self.cube, 0, True, True)
        if answer == UNSATISFIABLE:
            self.choose_generalisation(obligation)
            return self.move_up(obligation, self.generaliser.learn(level, self.cube, True))
        self.obligations.enqueue(obligation, level)
        if answer == SATISFIABLE:
            for index in range(self.cube.size):
                self.lifter.aim_at(self.frames.next_of[self.cube.items[index]])
            self.oblige(level - 1, obligation)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def move_up(self, obligation: cython.int, blocked: cython.int) -> cython.int:
        """Try it again above the level at which it is blocked, unless that is past the bound."""
        if blocked == FOREVER or blocked + self.obligations.get(obligation, DEPTH) >= self.bound:
            return 0
        attempts: cython.int = self.obligations.get(obligation, ATTEMPTS)
        for _ in range(min(blocked + 1 - self.obligations.get(obligation, FRAME), 20)):
            attempts = attempts * 3 // 5
        self.obligations.put(obligation, ATTEMPTS, attempts)
        return self.obligations.enqueue(obligation, blocked + 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_generalisation(self, obligation: cython.int) -> cython.void:
        """The dynamic form works harder the more attempts the nearest successors have taken.

        The figures are those of Su et al.
        """
        ctgs: cython.int = 0 if self.style == PLAIN else 3
        budget: cython.int = 5 if self.style == EXTENDED else 1
        if self.style == DYNAMIC:
            attempts: cython.int = 0
            for _ in range(3):
                obligation = self.obligations.get(obligation, SUCCESSOR)
                if not obligation:
                    break
                attempts = max(attempts, self.obligations.get(obligation, ATTEMPTS) // ATTEMPT)
            ctgs = 0 if attempts < 10 else min((attempts - 10) // 10 + 2, 5)
            if attempts >= 40:
                budget = cython.cast(
                    cython.int, 2 * cython.cast(cython.double, attempts - 40) ** 0.3 + 5
                )
        self.generaliser.most_ctgs, self.generaliser.ctg_budget = ctgs, budget

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def begin_pushing(self, level: cython.int) -> cython.int:
        self.pushing = level
        self.unpushed = self.lemmas.at_level(level)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def push_next(self) -> cython.int:
        """A level without lemmas is the proof. Those of the top frame may hold for ever."""
        level: cython.int = self.pushing
        if self.unpushed.size:
            if self.push(self.unpushed.last(), level) != UNDECIDED:
                self.unpushed.pop()
        elif level == self.frames.top:
            self.pushing, self.lemmas.lowest_changed = 0, level
        elif self.lemmas.counts.items[level]:
            self.begin_pushing(level + 1)
        elif self.has_inherited and self.demote_inherited(level):
            self.begin_pushing(level)
        else:
            self.fixpoint = level
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def demote_inherited(self, level: cython.int) -> cython.bint:
        """The lemmas above an empty level are inductive unless an inherited one is not.

        Those that the level does not imply come down to it, and the frames above begin again.
        """
        self.frames.deadline = 1 << 62
        self.unpushed.size = 0
        lemma: cython.int
        for lemma in range(self.lemmas.levels.size):
            if self.lemmas.levels.items[lemma] > level:
                self.lemmas.load(lemma, self.cube)
                if self.frames.ask(level + 1, self.cube, 0, False, True) != UNSATISFIABLE:
                    self.unpushed.push(lemma)
        if not self.unpushed.size:
            return False
        while self.unpushed.size:
            self.lemmas.set_level(self.unpushed.pop(), level)
        self.frames.solvers = {}
        self.frames.top = level + 1
        self.obligations.clear()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def push(self, lemma: cython.int, level: cython.int) -> cython.int:
        if self.lemmas.levels.items[lemma] != level:
            return UNSATISFIABLE
        higher: cython.int = level + 1 if level < self.frames.top else FOREVER
        frame: cython.int = FOREVER if higher == FOREVER else level
        if self.obstacles.stands(lemma, frame):
            return SATISFIABLE
        self.lemmas.load(lemma, self.cube)
        self.activity.sort(self.cube)
        answer: cython.int = self.frames.ask(higher, self.cube, 0, higher == FOREVER, True)
        if answer == UNSATISFIABLE:
            self.frames.shrink(self.cube, 0)
            self.lemmas.add(self.cube, higher)
        elif answer == SATISFIABLE:
            self.obstacles.record(lemma, frame)
        return answer
