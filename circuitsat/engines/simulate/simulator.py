"""Simulates 512 runs of a design at once. Each is a *pattern*: one bit of every row."""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.engines.simulate.patterns import WORDS, Patterns, Rows, sign
from cython.cimports.circuitsat.support.bits import lowest_bit
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint64_t

from circuitsat.engines.simulate.program import Program
from circuitsat.model.arrays import ByteArray, IntArray, WordArray

POOL = cython.declare(cython.int, 256)
MOST_DISCOVERIES = cython.declare(cython.int, 4)
# The rows of ``masks``.
FRESH = cython.declare(cython.int, 0)
VALID = cython.declare(cython.int, 1)
SCRATCH = cython.declare(cython.int, 2)
HAS_HIT = cython.declare(cython.int, 3)
LEGAL = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Simulator:
    """A pattern whose inputs break a guard *stalls*: it keeps its state and draws again.

    So only the steps in which a pattern was valid belong to its trace. It is *fresh* until its
    first valid step from reset, and until then its uninitialised latches are drawn again too.
    An excused pattern needs only to be *legal*, that is to keep the constraints.
    ``history`` has, for each step, a row for every input and then the valid patterns.
    """

    gates: ConstInts
    guard_gates: ConstInts
    steerable: ConstBytes
    inputs: ConstInts
    latches: ConstInts
    following: ConstInts
    resets: ConstInts
    guards: ConstInts
    num_constraints: cython.int
    num_guards = cython.declare(cython.int, visibility="public")
    bad: cython.int
    excuse: cython.int
    has_reset_functions: cython.bint
    repairs: cython.int
    random: Random
    values: Rows
    requests: Rows
    changes: Rows
    habits: Rows
    masks: Rows
    unseen: IntVector
    wanted: IntVector
    hits = cython.declare(list, visibility="readonly")
    pool = cython.declare(Rows, visibility="readonly")
    initial = cython.declare(Rows, visibility="readonly")
    history = cython.declare(Rows, visibility="readonly")
    discoveries = cython.declare(list, visibility="readonly")
    steps = cython.declare(cython.Py_ssize_t, visibility="readonly")
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, program: Program, most_steps: int, repairs: int, seed: int) -> None:
        design = program.design
        self.gates, self.guard_gates = program.gates, program.guard_gates
        self.steerable = program.steerable
        self.guards, self.num_constraints = program.guards, program.num_constraints
        self.num_guards = len(program.guards)
        self.inputs, self.latches = design.inputs, design.latches
        self.following, self.resets = design.next, design.resets
        self.bad, self.excuse = design.properties[0], program.excuse
        self.has_reset_functions = program.has_reset_functions
        self.repairs = repairs
        self.random = Random(seed)
        self.values, self.requests = Rows(design.circuit.num_nodes), Rows(design.circuit.num_nodes)
        self.changes, self.initial = Rows(len(design.latches)), Rows(len(design.latches))
        self.habits = Rows(3 * len(design.inputs))
        self.masks = Rows(5)
        self.pool = Rows(2 * POOL)
        self.history = Rows(most_steps * (len(design.inputs) + 1))
        self.unseen, self.wanted = IntVector(), IntVector()

    def watch_for(self, literals: ConstInts) -> None:
        """The first valid step in which one of these literals holds is a *discovery*."""
        self.unseen.size = 0
        for index in range(literals.shape[0]):
            self.unseen.push(literals[index])

    def want(self, literals: IntArray) -> None:
        """In the place of the bad state: ``hits`` gets the first step with each of these."""
        self.bad, self.wanted = 0, IntVector.of(literals)

    def begin(self, states: list[ByteArray | None]) -> None:
        """Start each group of 64 patterns from its latch values, or from reset for ``None``."""
        word: cython.int
        for word in range(WORDS):
            self.masks.words[FRESH * WORDS + word] = sign(states[word] is None)
            if states[word] is not None:
                state: ConstBytes = states[word]
                for index in range(self.latches.shape[0]):
                    self.values.words[self.latches[index] * WORDS + word] = sign(state[index])
        for index in range(self.inputs.shape[0]):
            self.choose_habit(index)
        self.steps = 0
        self.discoveries, self.hits = [], []
        self.masks.at(HAS_HIT)[0] = self.values.at(0)[0]

    def run(self, steps: cython.Py_ssize_t) -> int:
        """Go on until this many steps are made; stop at a pattern that is bad, and return it."""
        while self.steps < steps:
            self.draw_inputs()
            self.satisfy_constraints()
            self.evaluate(self.gates)
            excused: Patterns = self.values.at(self.excuse >> 1)[0] ^ sign(self.excuse)
            self.masks.at(VALID)[0] |= self.masks.at(LEGAL)[0] & excused
            self.record()
            bad: Patterns = self.values.at(self.bad >> 1)[0] ^ sign(self.bad)
            self.masks.at(SCRATCH)[0] = self.masks.at(VALID)[0] & bad
            if self.masks.any(SCRATCH):
                return self.some_pattern()
            self.note_hits()
            self.advance()
        return -1

    def state(self, pattern: cython.int) -> ByteArray | None:
        """A pattern's latch values, or ``None`` if it is still fresh."""
        if self.masks.bit(FRESH, pattern):
            return None
        state: Bytes = np.empty(self.latches.shape[0], np.uint8)
        for index in range(self.latches.shape[0]):
            state[index] = self.values.bit(self.latches[index], pattern)
        return np.asarray(state)

    def rows(self, literals: IntArray) -> WordArray:
        """The current patterns of these literals."""
        return self.values.array[literals >> 1] ^ -(literals & 1).astype(np.uint64)[:, np.newaxis]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def draw(self, target: cython.pointer[Patterns]) -> cython.void:
        """Fair bits."""
        choice: uint64_t = self.random.word()
        span: uint64_t = POOL * WORDS // 2
        target[0] = (
            self.pool.shifted(choice & (span - 1))[0]
            ^ self.pool.shifted((choice >> 32 & (span - 1)) + span - WORDS)[0]
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_habit(self, index: cython.int) -> cython.void:
        """In each pattern an input is fair, leans to a value, or tends to keep its last value."""
        biased: cython.pointer[Patterns] = self.habits.at(3 * index)
        holds: cython.pointer[Patterns] = self.habits.at(3 * index + 1)
        usual: cython.pointer[Patterns] = self.habits.at(3 * index + 2)
        self.draw(biased)
        self.draw(holds)
        self.draw(usual)
        biased[0] = biased[0] | self.pool.at(0)[0]
        holds[0] = holds[0] & self.pool.at(1)[0]
        # In a quarter of the patterns all inputs lean one way: buses of all zeros or all ones.
        alike: Patterns = self.pool.at(2)[0] & self.pool.at(3)[0]
        usual[0] = usual[0] & ~alike | self.pool.at(4)[0] & alike

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw_inputs(self) -> cython.void:
        index: cython.int
        for index in range(self.inputs.shape[0]):
            value: cython.pointer[Patterns] = self.values.at(self.inputs[index])
            holds: Patterns = self.habits.at(3 * index + 1)[0]
            leaning: Patterns = value[0] & holds | self.habits.at(3 * index + 2)[0] & ~holds
            leaning ^= self.pool.at(POOL + self.random.below(POOL))[0]
            self.draw(value)
            value[0] ^= (value[0] ^ leaning) & self.habits.at(3 * index)[0]
        self.ticks += 4 * self.inputs.shape[0] + 20
        if not self.masks.any(FRESH):
            return
        for index in range(self.latches.shape[0]):
            if self.resets[index] == 2 * self.latches[index]:
                self.draw(self.masks.at(SCRATCH))
                self.assign_fresh(index, self.masks.at(SCRATCH), 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def assign_fresh(
        self, index: cython.int, source: cython.pointer[Patterns], mask: uint64_t
    ) -> cython.bint:
        """Set a latch in the fresh patterns; returns whether that changed it."""
        latch: cython.pointer[Patterns] = self.values.at(self.latches[index])
        self.masks.at(SCRATCH)[0] = (latch[0] ^ source[0] ^ mask) & self.masks.at(FRESH)[0]
        latch[0] ^= self.masks.at(SCRATCH)[0]
        return self.masks.any(SCRATCH)

    @cython.cfunc
    @cython.exceptval(check=False)
    def apply_resets(self) -> cython.void:
        """Reset functions are acyclic, so repeating them reaches a fixed point."""
        changed: cython.bint = self.masks.any(FRESH)
        index: cython.int
        while changed:
            changed = False
            if self.has_reset_functions:
                self.evaluate(self.gates)
            for index in range(self.latches.shape[0]):
                reset: cython.int = self.resets[index]
                changed |= self.assign_fresh(index, self.values.at(reset >> 1), sign(reset))
            changed &= self.has_reset_functions
            self.ticks += 2 * self.latches.shape[0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def evaluate(self, gates: ConstInts) -> cython.void:
        """``gates`` holds the node and the two fan-ins of each AND."""
        values: Rows = self.values
        index: cython.Py_ssize_t
        for index in range(0, gates.shape[0], 3):
            left: cython.int = gates[index + 1]
            right: cython.int = gates[index + 2]
            values.at(gates[index])[0] = (values.at(left >> 1)[0] ^ sign(left)) & (
                values.at(right >> 1)[0] ^ sign(right)
            )
        self.ticks += gates.shape[0] // 3

    @cython.cfunc
    @cython.exceptval(check=False)
    def satisfy_constraints(self) -> cython.void:
        """Find the valid patterns, after repairing the inputs of the others a few times."""
        valid: cython.pointer[Patterns] = self.masks.at(VALID)
        for attempt in range(self.repairs + 1):
            self.apply_resets()
            self.evaluate(self.guard_gates)
            valid[0] = ~self.values.at(0)[0]
            self.require(0, self.num_constraints)
            self.masks.at(LEGAL)[0] = valid[0]
            self.require(self.num_constraints, self.num_guards)
            self.masks.at(SCRATCH)[0] = ~valid[0]
            if attempt == self.repairs or not self.masks.any(SCRATCH):
                return
            self.repair()

    @cython.cfunc
    @cython.exceptval(check=False)
    def require(self, first: cython.int, end: cython.int) -> cython.void:
        valid: cython.pointer[Patterns] = self.masks.at(VALID)
        for index in range(first, end):
            valid[0] &= self.values.at(self.guards[index] >> 1)[0] ^ sign(self.guards[index])

    @cython.cfunc
    @cython.exceptval(check=False)
    def repair(self) -> cython.void:
        """Pass requests to flip from the broken guards down to the inputs, and grant them."""
        for index in range(self.num_guards):
            guard: cython.int = self.guards[index]
            if self.steerable[guard >> 1]:
                self.requests.at(guard >> 1)[0] |= self.values.at(guard >> 1)[0] ^ sign(guard ^ 1)
        for index in range(self.guard_gates.shape[0] - 3, -1, -3):
            if self.requests.any(self.guard_gates[index]):
                self.pass_down(index)
        for index in range(self.inputs.shape[0]):
            self.grant(self.inputs[index])
        for index in range(self.latches.shape[0] if self.masks.any(FRESH) else 0):
            self.requests.at(self.latches[index])[0] &= self.masks.at(FRESH)[0]
            self.grant(self.latches[index])
        self.ticks += self.guard_gates.shape[0] + 2 * (self.inputs.shape[0] + self.num_guards)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pass_down(self, index: cython.Py_ssize_t) -> cython.void:
        """To rise, an AND needs both fan-ins true; to fall, a random steerable one false."""
        gate: cython.int = self.guard_gates[index]
        left: cython.int = self.guard_gates[index + 1]
        right: cython.int = self.guard_gates[index + 2]
        coin: cython.pointer[Patterns] = self.pool.shifted(self.random.below((POOL - 1) * WORDS))
        self.ask(gate, left, right, coin, 0)
        self.ask(gate, right, left, coin, 1)
        self.requests.at(gate)[0] = self.values.at(0)[0]
        self.ticks += 4

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def ask(
        self,
        gate: cython.int,
        fanin: cython.int,
        other: cython.int,
        coin: cython.pointer[Patterns],
        side: cython.int,
    ) -> cython.void:
        """In one expression, since the compiler would keep a local of this width in memory."""
        is_alone: uint64_t = ~sign(self.steerable[other >> 1])
        if self.steerable[fanin >> 1]:
            self.requests.at(fanin >> 1)[0] |= self.requests.at(gate)[0] & (
                self.values.at(gate)[0] & (coin[0] ^ sign(side) | is_alone)
                | self.values.at(fanin >> 1)[0] ^ sign(fanin ^ 1)
            )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def grant(self, node: cython.int) -> cython.void:
        self.values.at(node)[0] ^= self.requests.at(node)[0]
        self.requests.at(node)[0] = self.values.at(0)[0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def record(self) -> cython.void:
        first: cython.Py_ssize_t = self.steps * (self.inputs.shape[0] + 1)
        index: cython.int
        for index in range(self.inputs.shape[0]):
            self.history.at(first + index)[0] = self.values.at(self.inputs[index])[0]
        self.history.at(first + self.inputs.shape[0])[0] = self.masks.at(VALID)[0]
        self.steps += 1
        for index in range(self.latches.shape[0] if self.masks.any(FRESH) else 0):
            kept: cython.pointer[Patterns] = self.initial.at(index)
            kept[0] ^= (kept[0] ^ self.values.at(self.latches[index])[0]) & self.masks.at(FRESH)[0]

    @cython.cfunc
    def advance(self) -> cython.int:
        """Clock the valid patterns, and note where one has just shown something new."""
        valid: Patterns = self.masks.at(VALID)[0]
        discoverer: cython.int = self.discover()
        for index in range(self.latches.shape[0]):
            following: cython.int = self.following[index]
            moved: Patterns = self.values.at(following >> 1)[0] ^ sign(following)
            self.changes.at(index)[0] = (moved ^ self.values.at(self.latches[index])[0]) & valid
        for index in range(self.latches.shape[0]):
            self.values.at(self.latches[index])[0] ^= self.changes.at(index)[0]
        self.masks.at(FRESH)[0] &= ~valid
        self.ticks += 2 * self.latches.shape[0]
        if discoverer >= 0:
            self.discoveries.append((discoverer, self.steps, self.state(discoverer)))
            del self.discoveries[:-MOST_DISCOVERIES]
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def discover(self) -> cython.int:
        """Strike off the unseen literals that hold now; return a pattern of one, or -1."""
        pattern: cython.int = -1
        self.ticks += self.unseen.size
        for index in range(self.unseen.size - 1, -1, -1):
            literal: cython.int = self.unseen.items[index]
            holds: Patterns = self.values.at(literal >> 1)[0] ^ sign(literal)
            self.masks.at(SCRATCH)[0] = holds & self.masks.at(VALID)[0]
            if self.masks.any(SCRATCH):
                self.unseen.items[index] = self.unseen.pop()
                pattern = self.some_pattern() if pattern < 0 else pattern
        return pattern

    @cython.cfunc
    def note_hits(self) -> cython.int:
        """A pattern that has a hit already is preferred, since one trace then serves for both."""
        self.ticks += self.wanted.size
        for index in range(self.wanted.size - 1, -1, -1):
            literal: cython.int = self.wanted.items[index]
            holds: Patterns = self.values.at(literal >> 1)[0] ^ sign(literal)
            holds &= self.masks.at(VALID)[0]
            self.masks.at(SCRATCH)[0] = holds & self.masks.at(HAS_HIT)[0]
            if not self.masks.any(SCRATCH):
                self.masks.at(SCRATCH)[0] = holds
            if self.masks.any(SCRATCH):
                pattern: cython.int = self.some_pattern()
                bit: uint64_t = cython.cast(uint64_t, 1) << (pattern & 63)
                self.masks.words[HAS_HIT * WORDS + (pattern >> 6)] |= bit
                self.wanted.items[index] = self.wanted.pop()
                self.hits.append((literal, pattern, self.steps))
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def some_pattern(self) -> cython.int:
        """A pattern that is set in the scratch row, which must not be empty."""
        word: cython.int = self.random.below(WORDS)
        while not self.masks.words[SCRATCH * WORDS + word]:
            word = (word + 1) % WORDS
        return 64 * word + lowest_bit(self.masks.words[SCRATCH * WORDS + word])
