"""Signal correspondence (van Eijk): the nodes that are equal in every run, proved by induction.

Simulation proposes classes. Each round merges them on trial and asks whether any node can then
differ from its leader; every counterexample splits a class. A round without one is the proof.

On a miter one lost pair loses all, so it ``persists``: a hard query is put off until the others are
settled, as is one that has held before and is far from the latest split.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import TRUE, UNASSIGNED, BoolArray, IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design
from circuitsat.sat.circuit.gates import Gates
from circuitsat.sat.circuit.solver import SECONDS_A_TICK, CircuitSolver
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import Rewriter, tidied
from circuitsat.transform.cnf.clause_writer import gate_clauses
from circuitsat.transform.sequential.frames import GateFrames
from circuitsat.transform.sweep.passes import equal_nodes
from circuitsat.transform.sweep.runs import Runs
from circuitsat.transform.sweep.tally import Tally

# Simulation from reset, and on from a counterexample, ends after this many frames without a split.
_QUIET_FROM_RESET = 48
_QUIET_AFTER_EXAMPLE = 2
_TICKS_A_CONFLICT = 4000
# A query that has been put off gets so many times as long.
_PATIENCE = 100
# After so many of them, the rest of a round about latches is put off too.
_MOST_PUT_OFF = 16
_SETUP_PER_NODE = 2e-7
_SECONDS_A_ROUND = 1e-3
_SECONDS_A_QUERY = 3e-6
_SECONDS_A_STEP = 0.005


@dataclass(frozen=True, eq=False)
class _Question:
    """Under the ``premises``, is the goal of each of these ``nodes`` true in the last frame?"""

    circuit: Circuit
    premises: IntArray
    nodes: IntArray
    goals: IntArray
    state: IntArray
    """The copies of the latches in frame 0, or -1."""
    inputs: IntArray


class Correspondence:
    """The design has only the gates that ``Classes`` takes.

    The constraints of earlier frames are always assumed, and unless ``strict`` also those of the
    frame in which two nodes are compared. Each query gets about so many ``conflicts``.
    If ``strict``, all candidates are latches.
    """

    def __init__(
        self,
        design: Design,
        candidates: BoolArray,
        strict: bool,
        conflicts: int,
        seed: int,
        tally: Tally,
        persists: bool = False,
    ) -> None:
        self._persists, self._conflicts, self._seed = persists, conflicts, seed
        self._is_hard, self._can_wait = np.zeros((2, design.circuit.num_nodes), np.bool_)
        self._design, self._strict, self._tally = design, strict, tally
        self._runs = Runs(design, candidates, strict, seed)
        self._ticks = conflicts * _TICKS_A_CONFLICT + 50 * design.circuit.num_nodes
        self._paid = 0.0

    def prove(self, depth: int) -> Generator[float, None, IntArray | None]:
        """Yields the effort of each step. Returns each node's alias, unless no run is found."""
        if not (yield from self._simulate()):
            return None
        for last in range(depth + 1):
            self._is_hard[:] = self._can_wait[:] = False
            while (aliases := (yield from self._attempt(last, is_reset=last < depth))) is None:
                pass
        return aliases

    def _attempt(self, last: int, is_reset: bool) -> Generator[float, None, IntArray | None]:
        """Asks about every node, unless a class is split first. Then it returns ``None``."""
        aliases = self._runs.aliases()
        waits = (self._is_hard | self._can_wait) & (aliases != self._design.circuit.own_literals)
        if (yield from self._refutes(aliases, ~waits, last, is_reset, self._ticks)):
            return None
        waits |= self._is_hard
        if self._persists and self._strict and not is_reset:
            aliases = yield from self._swept(aliases)
        ticks = _PATIENCE * self._ticks
        has_split = waits.any() and (
            yield from self._refutes(aliases, waits, last, is_reset, ticks)
        )
        return None if has_split else aliases

    def _swept(self, aliases: IntArray) -> Generator[float, None, IntArray]:
        """With the gates that are equal in every state in which these latches are."""
        design, following = self._design, self._design.circuit.own_literals
        following[design.latches] = design.next
        ours, theirs = (
            follow(aliases, x) for x in (design.next, follow(following, aliases[design.latches]))
        )
        roots = ours[ours != theirs], theirs[ours != theirs], design.properties
        rewriter = Rewriter(design.circuit, np.concatenate(roots))
        rewriter.hash(aliases)
        equal = yield from equal_nodes(rewriter.circuit, self._conflicts, self._seed, self._tally)
        images = follow(equal, rewriter.forward)
        nodes = np.flatnonzero(images >= 0)
        _, firsts, classes = np.unique(images[nodes] >> 1, return_index=True, return_inverse=True)
        leaders, aliases = nodes[firsts][classes], aliases.copy()
        aliases[nodes] = 2 * leaders + ((images[nodes] ^ images[leaders]) & 1)
        return follow(aliases, aliases)

    def _simulate(self) -> Generator[float, None, bool]:
        frames = GateFrames(self._design)
        constraints = ints() if self._strict else self._design.circuit.constraints
        question = self._pose(frames, frames.literals(0, constraints), ints(), ints(), 0)
        solver = _solver(question)
        if not solver.ask([], [], self._ticks):
            return False
        self._replay(question, solver, is_reset=True)
        quiet = 0
        while quiet < _QUIET_FROM_RESET:
            quiet = 0 if self._runs.step() else quiet + 1
            yield self._unpaid()
        return True

    def _refutes(
        self, aliases: IntArray, asked: BoolArray, last: int, is_reset: bool, limit: int
    ) -> Generator[float, None, bool]:
        """One round. Returns whether a class has been split."""
        question, leaders = self._question(aliases, asked, last, is_reset), self._runs.leaders
        tally, may_put_off, put_off = self._tally, self._persists and limit == self._ticks, 0
        solver, before = _solver(question), leaders.copy()
        yield _SECONDS_A_ROUND + _SETUP_PER_NODE * (question.circuit.num_nodes + len(leaders))
        ticks, effort = solver.ticks, 0.0
        for node, goal in zip(question.nodes.tolist(), question.goals.tolist(), strict=True):
            if leaders[node] != before[node]:
                continue
            tally.sat_calls += 1
            is_spent = self._strict and put_off >= _MOST_PUT_OFF
            differs = None if is_spent else solver.ask([goal ^ 1], [], limit)
            if differs is None and may_put_off:
                self._is_hard[node], put_off = True, put_off + 1
            elif differs is None:
                tally.undecided += 1
                leaders[node] = node
            elif differs:
                tally.refuted += 1
                self._replay(question, solver, is_reset)
                quiet = 0
                while quiet < _QUIET_AFTER_EXAMPLE:
                    quiet = 0 if self._runs.step() else quiet + 1
                effort += self._unpaid()
            effort, ticks = (
                effort + _SECONDS_A_QUERY + SECONDS_A_TICK * (solver.ticks - ticks),
                solver.ticks,
            )
            if effort > _SECONDS_A_STEP:
                yield effort
                effort = 0.0
        yield effort
        if self._persists:
            self._can_wait[asked] = True
            self._can_wait[self._near(ints(np.flatnonzero(leaders != before)))] = False
        return not np.array_equal(leaders, before)

    def _near(self, nodes: IntArray) -> BoolArray:
        """Marks what depends on these nodes, in their frame or in the next."""
        design = self._design
        later = design.latches[design.circuit.dependants(nodes)[design.next >> 1]]
        return design.circuit.dependants(np.append(nodes, later))

    def _question(
        self, aliases: IntArray, asked: BoolArray, last: int, is_reset: bool
    ) -> _Question:
        nodes = ints(np.flatnonzero(self._runs.leaders != np.arange(len(aliases))))
        merged = _merged_on_trial(self._design, aliases, nodes)
        frames, premises = GateFrames(merged, initialised=is_reset), []
        for frame in range(last + (not self._strict)):
            premises += frames.literals(frame, merged.circuit.constraints)
        for frame in range(last):
            premises += frames.literals(frame, merged.properties)
        goals = ints(frames.literals(last, merged.properties[asked[nodes]]))
        return self._pose(frames, premises, nodes[asked[nodes]], goals, last)

    def _pose(
        self, frames: GateFrames, premises: list[int], nodes: IntArray, goals: IntArray, last: int
    ) -> _Question:
        design, is_open = frames.design, goals != TRUE
        copies = frames.forward(last + 1).reshape(last + 1, -1)
        state, inputs = copies[0, design.latches], copies[:, design.inputs]
        return _Question(
            frames.builder.finish(), ints(premises), nodes[is_open], goals[is_open], state, inputs
        )

    def _replay(self, question: _Question, solver: CircuitSolver, is_reset: bool) -> None:
        values = np.full(2 * question.circuit.num_nodes + 1, UNASSIGNED, np.uint8)
        true = solver.last_model()
        values[true], values[true ^ 1] = 1, 0
        self._runs.replay(values[question.state], values[question.inputs], is_reset)

    def _unpaid(self) -> float:
        effort, self._paid = self._runs.effort - self._paid, self._runs.effort
        return effort


def _solver(question: _Question) -> CircuitSolver:
    circuit = question.circuit
    solver = CircuitSolver(Gates(gate_clauses(circuit, circuit.own_literals)))
    solver.add_units(question.premises)
    return solver


def _merged_on_trial(design: Design, aliases: IntArray, nodes: IntArray) -> Design:
    """The design with aliases for all fan-ins. It has a property for each of the nodes, which says
    that the node equals its alias.

    The resets and the constraints keep their own logic, since they must mean what they did before
    the equalities are known.
    """
    circuit = design.circuit
    more = Extension(circuit)
    merged = more.copy(circuit, circuit.inputs, 2 * circuit.inputs, aliases)
    equal = more.columns(Kind.XOR, merged[nodes], follow(merged, aliases[nodes])) ^ 1
    following = follow(merged, follow(aliases, design.next))
    trial = Design(
        more.finish(circuit.constraints),
        design.inputs,
        equal,
        design.latches,
        following,
        design.resets,
    )
    return tidied(trial)
