"""One pass of sweeping over a circuit, which can be paused."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.sweep.classes import Classes

from circuitsat.model.arrays import BoolArray, IntArray
from circuitsat.model.circuit import Circuit
from circuitsat.transform.sweep.allowance import Allowance
from circuitsat.transform.sweep.cones import ConeSolver
from circuitsat.transform.sweep.cuts import CutProver
from circuitsat.transform.sweep.growing import GrowingSolver

# From this many conflicts a proof on, CaDiCaL pays; below, our own solver does.
HARD_PROOF = 10_000
SECONDS_A_TICK = cython.declare(cython.double, 2.5e-9)


@cython.final
@cython.cclass
class Sweeper:
    """Rebuilds the circuit in ``graph`` from the inputs up, merging as it goes.

    So each proof is about two nodes whose fan-ins have been merged already, and is mostly local.
    The circuit is normal, with two-input ANDs and XORs, and ITEs. Its constraints are not assumed.
    ``forward[v]`` is node ``v``'s literal in the graph; ``origin[n]`` is the circuit's literal that
    first made graph node ``n``.
    """

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    classes: Classes
    graph: GateBuilder
    forward: Ints
    origin: Ints
    is_undecided: Bytes
    example: IntVector
    cuts: CutProver
    solver: GrowingSolver | ConeSolver
    allowance: Allowance
    position: cython.int
    merged = cython.declare(cython.int, visibility="readonly")
    refuted = cython.declare(cython.int, visibility="readonly")
    undecided = cython.declare(cython.int, visibility="readonly")

    def __init__(self, circuit: Circuit, candidates: BoolArray, conflicts: int, seed: int) -> None:
        """Only the marked nodes are compared, each proof within an allowance of conflicts."""
        self.kinds = circuit.kinds
        self.starts = circuit.starts
        self.fanins = circuit.fanins
        self.classes = Classes(circuit, candidates, seed)
        self.classes.try_random(8)
        self.graph = GateBuilder()
        self.forward, self.origin = np.zeros((2, circuit.num_nodes), np.int32)
        self.is_undecided = np.zeros(circuit.num_nodes, np.uint8)
        self.example = IntVector()
        self.cuts = CutProver(self.graph, circuit.num_nodes)
        self.solver = (
            GrowingSolver(self.graph, circuit.num_nodes)
            if conflicts < HARD_PROOF
            else ConeSolver(self.graph, circuit.num_nodes, seed)
        )
        self.allowance = Allowance(conflicts)
        self.position = 1

    @property
    def effort(self) -> float:
        ticks = self.classes.ticks + self.cuts.ticks + 40 * self.position + 200_000
        return SECONDS_A_TICK * ticks + self.solver.effort

    @property
    def sat_calls(self) -> int:
        return self.solver.calls

    def run_until(self, effort: float) -> bool:
        """Returns whether the pass is complete."""
        while self.position < self.kinds.shape[0]:
            node: cython.int = self.position
            self.position += 1
            if self.rebuild(node) and self.merge(node) and self.effort >= effort:
                break
        return self.position == self.kinds.shape[0]

    def aliases(self) -> IntArray:
        """For each node, the earliest literal that is proved equal to it."""
        forward = np.asarray(self.forward)[: self.position]
        rest = 2 * np.arange(self.position, self.kinds.shape[0], dtype=np.int32)
        return np.concatenate((np.asarray(self.origin)[forward >> 1] ^ (forward & 1), rest))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def image(self, literal: cython.int) -> cython.int:
        return self.forward[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def rebuild(self, node: cython.int) -> cython.bint:
        """Returns whether the node is a new gate of the graph."""
        fresh: cython.int = self.graph.kinds.size
        index: cython.int
        for index in range(self.starts[node], self.starts[node + 1]):
            self.graph.operands.push(self.image(self.fanins[index]))
        is_gate: cython.bint = self.kinds[node] > INPUT
        literal: cython.int = (
            self.graph.build(self.kinds[node], 0) if is_gate else self.graph.add_input()
        )
        if literal >> 1 < fresh:
            self.forward[node] = self.image(self.origin[literal >> 1]) ^ (literal & 1)
            self.merged += 1
            return False
        self.forward[node] = literal
        self.origin[fresh] = 2 * node + (literal & 1)
        return is_gate

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def merge(self, node: cython.int) -> cython.bint:
        """Settle the node against its class; returns whether that took the solver."""
        asked: cython.bint = False
        while self.classes.candidate(node) != 2 * node:
            target: cython.int = self.image(self.classes.candidate(node))
            is_open = not self.cuts.are_equal(self.forward[node], target)
            asked |= is_open
            differs = is_open and self.ask(node, target)
            if differs is None:
                self.undecided += 1
                self.is_undecided[node] = True
                break
            if not differs:
                self.forward[node] = target
                self.merged += 1
                break
            self.refute(node)
        return asked

    def ask(self, node: cython.int, target: cython.int) -> bool | None:
        """Whether the node can differ from the graph's literal; ``None`` if that stays open."""
        for index in range(self.starts[node], self.starts[node + 1]):
            if target <= 1 and self.is_undecided[self.fanins[index] >> 1]:
                return None  # It may well compare an undecided pair, which is the same question.
        allowed, before = self.allowance.next(self.merged), self.solver.effort
        if not allowed:
            return None
        differs = self.solver.can_differ(self.forward[node], target, allowed)
        record = self.allowance.failed if differs is None else self.allowance.answered
        record(self.solver.effort - before)
        return differs

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def refute(self, node: cython.int) -> cython.int:
        """The counterexample moves the node out of its class, so ``merge`` ends."""
        self.refuted += 1
        self.example.size = 0
        literal: cython.int
        for literal in self.solver.true_inputs().tolist():
            self.example.push(self.origin[literal >> 1] ^ (literal & 1))
        return self.classes.learn(self.example, node)
