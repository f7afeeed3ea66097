"""Episodes of random simulation, from reset and from rarely seen states."""

from __future__ import annotations

import numpy as np

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import SimulateOptions
from circuitsat.engines.simulate.checkpoints import Checkpoint, Checkpoints, trace_through
from circuitsat.engines.simulate.probe import Prober
from circuitsat.engines.simulate.program import compile_design
from circuitsat.engines.simulate.rarity import Rarity
from circuitsat.model.arrays import ByteArray, WordArray, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Status
from circuitsat.support.dispatch import vector_kernel
from circuitsat.support.sequences import luby

PATTERNS = 512
_GROUPS = 8
_TICKS_A_SECOND = 4e8
_TICKS_AN_EPISODE = 100_000
_HISTORY_ROWS = 1 << 19
_SHORTEST_EPISODE = 16
# One episode in this many starts from reset alone, and is as many times longer.
_CYCLE = 4
# One episode in this many keeps only the constraints, since the other guards may hide a bug.
_UNGUARDED = 4 * _CYCLE
_EPISODES_PER_POOL = 16
# Checking a trace costs its frames times the nodes of a step, so its length needs a limit.
_LARGEST_TRACE = 100_000_000
# How often each of a row's eight words is thinned by half, in the sparse part of the pool.
_HALVINGS = np.array([0, 1, 1, 2, 2, 3, 4, 6])


def _fill_pool(pool: WordArray, random: np.random.Generator) -> None:
    """The simulator draws its random inputs from the pool, which is cheaper than making them.

    The first half is fair. The second says when a biased input departs from its habit.
    """
    pool[:] = random.bit_generator.random_raw(pool.shape)
    sparse, halvings = pool[len(pool) // 2 :], random.permutation(_HALVINGS)
    for halving in range(halvings.max()):
        words = halvings > halving
        sparse[:, words] &= random.bit_generator.random_raw((len(sparse), int(words.sum())))


def _pattern(rows: WordArray, pattern: int) -> ByteArray:
    return (rows[..., pattern >> 6] >> np.uint64(pattern & 63) & np.uint64(1)).astype(np.uint8)


class Simulation:
    def __init__(self, design: Design, options: SimulateOptions, seed: int, ledger: Ledger) -> None:
        self._design, self._options, self._ledger = design, options, ledger
        self._random = np.random.default_rng(seed)
        self._program = program = compile_design(design)
        self._most_steps = max(_HISTORY_ROWS // (len(design.inputs) + 1), 1)
        kernel = vector_kernel("circuitsat.engines.simulate.simulator")
        self._simulator = kernel.Simulator(program, self._most_steps, options.repairs, seed)
        circuit = design.circuit
        frame_cost = len(circuit.gates_below(design.next)) + circuit.num_nodes // 8 + 1
        self._longest = _LARGEST_TRACE // (frame_cost + len(design.inputs) + len(design.latches))
        self._restarts = options.restarts and design.is_sequential
        self._rarity = Rarity(len(design.latches))
        self._checkpoints = Checkpoints(self._rarity.score, self._random)
        self._prober = Prober(design, seed)
        self._starts: list[Checkpoint | None] = []
        self._marathon: Checkpoint | None = None
        self._episodes = self._steps = self._deepest = self._discoveries = 0
        self._budget = 0.0
        if self._restarts:
            self._simulator.watch_for(ints(np.arange(2, 2 * program.design.circuit.num_nodes)))

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        bound, is_single = self._ledger.bound, len(self._design.properties) == 1
        probing = self._options.probe_share if self._restarts and is_single else 0.0
        self._budget += (1 - probing) * turn.effort * _TICKS_A_SECOND
        trace = None
        while trace is None and self._simulator.ticks < self._budget and len(self._ledger.open):
            trace = self._episode(bound)
        if trace is None and probing:
            trace = self._prober.run(self._checkpoints, probing * turn.effort, bound)
        status = Status.UNKNOWN if trace is None else Status.SAT
        return Outcome(status, trace, stats=self._stats())

    def _stats(self) -> Stats:
        own: Stats = {"patterns": PATTERNS * self._steps, "deepest": self._deepest}
        return own | {"discoveries": self._discoveries} | self._prober.stats

    def _simulate(self, starts: list[Checkpoint | None], steps: int) -> Trace | None:
        if self._episodes % _EPISODES_PER_POOL == 0:
            _fill_pool(self._simulator.pool.array, self._random)
        self._episodes += 1
        self._budget -= _TICKS_AN_EPISODE
        self._starts = starts
        self._simulator.begin([start and start.state for start in starts])
        asked = self._ledger.open
        goals = self._program.design.properties[asked]
        if len(self._design.properties) > 1:
            self._simulator.want(np.unique(goals))
        pattern = self._simulator.run(min(steps, self._most_steps))
        self._steps += self._simulator.steps
        reached: dict[int, list[int]] = {}
        lengths: dict[int, int] = {}
        for literal, hit, lengths[hit] in self._simulator.hits:
            reached.setdefault(hit, []).append(literal)
        for hit, literals in reached.items():
            trace = trace_through(*self._path(hit, lengths[hit]))
            self._ledger.refute(trace, asked[np.isin(goals, literals)])
        return None if pattern < 0 else trace_through(*self._path(pattern, self._simulator.steps))

    def _episode(self, bound: int | None) -> Trace | None:
        """Some start from reset alone, so that shallow bugs get short traces.

        In the others the first group of patterns continues one unbroken run, for very deep bugs.
        """
        longest = self._longest if bound is None else bound + 1
        steps = _SHORTEST_EPISODE * luby(self._episodes // _CYCLE + 1)
        starts: list[Checkpoint | None] = [None] * _GROUPS
        resumes = self._restarts and self._episodes % _CYCLE != 0
        if resumes:
            starts = [self._marathon, *self._checkpoints.choose(_GROUPS - 1)]
        elif self._design.is_sequential:
            steps *= _CYCLE
        steps = max(min(steps, longest), 1)
        starts = [s if s and s.frames + steps <= longest else None for s in starts]
        guards, is_guarded = len(self._program.guards), self._episodes % _UNGUARDED != _CYCLE
        self._simulator.num_guards = guards if is_guarded else self._program.num_constraints
        trace = self._simulate(starts, steps)
        if trace is None and self._restarts and self._simulator.num_guards == guards:
            self._keep_rare_states()
        if trace is None and resumes:
            self._marathon = self._checkpoint(0, self._simulator.steps, self._simulator.state(0))
        return trace

    def _history(self, steps: int) -> WordArray:
        width = len(self._design.inputs) + 1
        return self._simulator.history.array[: steps * width].reshape(steps, width, _GROUPS)

    def _path(
        self, pattern: int, steps: int
    ) -> tuple[Checkpoint | None, ByteArray | None, ByteArray]:
        """Where a pattern started, and the inputs of its valid steps."""
        start, bits = self._starts[pattern >> 6], _pattern(self._history(steps), pattern)
        initial = None if start else _pattern(self._simulator.initial.array, pattern)
        return start, initial, bits[bits[:, -1] == 1, :-1]

    def _keep_rare_states(self) -> None:
        simulator, design = self._simulator, self._program.design
        scores = self._rarity.observe(simulator.rows(2 * design.latches))
        self._budget -= 100 * len(design.latches)
        best = scores.reshape(2, -1).argmax(axis=1) + np.array((0, PATTERNS // 2))
        for pattern in best.tolist():
            self._keep(pattern, simulator.steps, simulator.state(pattern), novel=False)
        for pattern, steps, state in simulator.discoveries:
            self._discoveries += 1
            self._keep(pattern, steps, state, novel=True)

    def _keep(self, pattern: int, steps: int, state: ByteArray | None, *, novel: bool) -> None:
        if checkpoint := self._checkpoint(pattern, steps, state):
            checkpoint.novel = novel
            self._checkpoints.add(checkpoint)

    def _checkpoint(self, pattern: int, steps: int, state: ByteArray | None) -> Checkpoint | None:
        """``None`` for a pattern that has only stalled."""
        start, initial, inputs = self._path(pattern, steps)
        if state is None or not len(inputs):
            return None
        frames = len(inputs) + (start.frames if start else 0)
        self._deepest = max(self._deepest, frames)
        return Checkpoint(state, start, initial, inputs, frames)


create = Simulation
