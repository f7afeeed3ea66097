"""BC-SLS as in Algorithm 1 of Järvisalo, Junttila and Niemelä (2008), kept incrementally."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.bcsls.walk import CircuitWalk
from cython.cimports.circuitsat.model.kinds import INPUT, ITE, XOR
from cython.cimports.circuitsat.support.types import Bytes, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import Assignment
from circuitsat.model.circuit import Circuit

ALL_MOVES = cython.declare(cython.int, 1 << 30)
IDLE = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class FrontierWalk(CircuitWalk):
    """``open_gates`` is the justification frontier, and ``interest`` the size of the interest set.

    A node is in the cone while ``cone_users`` counts a constraint or a *held* edge to it. The
    ``stance`` of a justified gate of the cone is its value, and it holds the edges to the fan-ins
    of its minimal justifications; any other gate is ``IDLE`` and holds none. A node is interesting
    while ``interest_users`` counts its place in the frontier or an interesting parent; these counts
    catch up only when a move is scored. ``stale`` gates take their new references before the
    ``released`` ones drop theirs, so a part of the circuit that stays in a set is never visited.
    """

    cone_users = cython.declare(Ints, visibility="readonly")
    stance: Ints
    interest_users = cython.declare(Ints, visibility="readonly")
    counted: Bytes
    interest = cython.declare(cython.int, visibility="readonly")
    stale: IntVector
    released: IntVector
    crossed: IntVector
    pending: IntVector

    def __init__(self, circuit: Circuit, noise: float, adaptive: bool, seed: int) -> None:
        super().__init__(circuit, noise, adaptive, seed)
        self.stale, self.released, self.crossed = IntVector(), IntVector(), IntVector()
        self.pending = IntVector(circuit.num_nodes + 1)

    def restart(self, values: Assignment) -> None:
        super().restart(values)
        self.cone_users = np.asarray(self.state.constrained).astype(np.int32)
        self.stance = np.full(len(values), IDLE, np.int32)
        self.interest_users = np.zeros(len(values), np.int32)
        self.counted = np.zeros(len(values), np.uint8)
        self.interest = self.crossed.size = 0
        is_gate = np.asarray(self.state.kinds) > INPUT
        for node in np.flatnonzero(np.asarray(self.state.constrained) & is_gate):
            self.stale.push(node)
        self.update_cone()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def move(self) -> cython.int:
        """Lines 5 to 13 of the algorithm."""
        gate: cython.int = self.open_gates.pick(self.random)
        greedy: cython.bint = not self.random.chance(self.noise)
        count: cython.int = 0
        if greedy or self.state.constrained[gate]:
            count = self.state.list_moves(gate, ALL_MOVES)
        if count == 0 and not self.state.constrained[gate]:
            self.flip(gate)
        elif count > 1 and greedy:
            self.flip_cheapest(count)
        elif count > 0:
            self.flip_all(self.random.below(count))
        self.update_cone()
        return self.update_interest() if self.crossed.size > self.stance.shape[0] else 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def flip_cheapest(self, count: cython.int) -> cython.int:
        """Score each move by making it. Undoing one and making the next share one update."""
        best: cython.int = 0
        least: cython.int = ALL_MOVES
        ties: cython.int = 0
        for move in range(count):
            self.flip_all(move)
            self.update_cone()
            self.update_interest()
            if self.interest <= least:
                ties = ties + 1 if self.interest == least else 1
                least = self.interest
                best = move if self.random.below(ties) == 0 else best
            if move == count - 1 == best:
                return 0
            self.flip_all(move)
        return self.flip_all(best)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def flip_all(self, move: cython.int) -> cython.int:
        for index in range(self.state.moves.items[move], self.state.moves.items[move + 1]):
            self.flip(self.state.flips.items[index])
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def flip(self, node: cython.int) -> cython.int:
        """Held edges follow at once, under the old stances; the stances follow in the update."""
        value: cython.int = self.state.values[node] ^ 1
        self.state.values[node] = value
        first: cython.int = self.state.first_parent[node]
        end: cython.int = self.state.first_parent[node + 1]
        self.make_room(end - first + 2)
        change: cython.int = 0
        for edge in range(first, end):
            parent: cython.int = self.state.tell_parent(edge, value)
            if self.cone_users[parent] | (self.stance[parent] ^ IDLE):
                change += self.notify(parent, 2 * node + (self.state.parents[edge] & 1))
        self.stale.push_if(node, (self.cone_users[node] > 0) & (self.state.kinds[node] > INPUT))
        self.hold(node, change)
        self.ticks += 4 + end - first
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def notify(self, gate: cython.int, flipped: cython.int) -> cython.int:
        """Returns the change in the gate's held edges."""
        stance: cython.int = self.stance[gate]
        justified: cython.bint = self.state.implied(gate) == self.state.values[gate]
        self.stale.push_if(gate, justified == (stance == IDLE))
        if self.always_matters(gate, flipped):
            return 0
        return (stance != IDLE) * (2 * (self.state.value(flipped) == stance) - 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def update_cone(self) -> cython.int:
        while self.stale.size or self.released.size:
            self.review(self.stale.pop() if self.stale.size else self.released.pop())
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def review(self, gate: cython.int) -> cython.int:
        """Bring a gate's place in the frontier and its stance up to date."""
        inside: cython.bint = self.cone_users[gate] > 0
        justified: cython.bint = self.state.implied(gate) == self.state.values[gate]
        if self.open_gates.contains(gate) != (inside & ~justified):
            self.cross(gate)
        stance: cython.int = IDLE + (inside & justified) * (self.state.values[gate] - IDLE)
        self.ticks += 4
        return self.take_stance(gate, stance) if stance != self.stance[gate] else 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def take_stance(self, gate: cython.int, new: cython.int) -> cython.int:
        """A fan-in is in a minimal justification if it always matters or has the gate's value."""
        old: cython.int = self.stance[gate]
        self.stance[gate] = new
        first: cython.int = self.state.starts[gate]
        end: cython.int = self.state.starts[gate + 1]
        self.make_room(end - first)
        kind: cython.int = self.state.kinds[gate]
        # The edges before this one are those of ``always_matters``.
        first_optional: cython.int = end if kind == XOR else first + (kind == ITE)
        always: cython.int = (old == IDLE) - (new == IDLE)
        for edge in range(first, end):
            value: cython.int = self.state.value(self.state.fanins[edge])
            change: cython.int = (value == new) - (value == old)
            self.hold(self.state.fanins[edge] >> 1, always if edge < first_optional else change)
        self.ticks += end - first
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def make_room(self, count: cython.int) -> cython.int:
        self.stale.make_room(count)
        return self.released.make_room(count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def cross(self, gate: cython.int) -> cython.int:
        if self.open_gates.contains(gate):
            self.open_gates.remove(gate)
        else:
            self.open_gates.add(gate)
        return self.crossed.push(gate)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def hold(self, child: cython.int, change: cython.int) -> cython.void:
        """Change a node's held edges, and note a gate that enters or leaves the cone."""
        before: cython.int = self.cone_users[child]
        self.cone_users[child] = before + change
        turns: cython.bint = (change != 0) & (self.state.kinds[child] > INPUT)
        self.stale.push_if(child, turns & (before == 0))
        self.released.push_if(child, turns & (before + change == 0))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def always_matters(self, gate: cython.int, fanin: cython.int) -> cython.bint:
        if self.state.kinds[gate] == ITE:
            return fanin == self.state.fanins[self.state.starts[gate]]
        return self.state.kinds[gate] == XOR

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def update_interest(self) -> cython.int:
        """Count the gates that have joined the frontier, then discount those that have left."""
        for index in range(self.crossed.size):
            gate: cython.int = self.crossed.items[index]
            if self.open_gates.contains(gate) and not self.counted[gate]:
                self.counted[gate] = True
                self.spread(gate, 1, 1)
        while self.crossed.size:
            gate = self.crossed.pop()
            if self.counted[gate] and not self.open_gates.contains(gate):
                self.counted[gate] = False
                self.spread(gate, -1, 0)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def spread(self, gate: cython.int, change: cython.int, turning: cython.int) -> cython.void:
        """Change a gate's interest users; a count that becomes ``turning`` passes the change on.

        A node turns at most once, so ``pending`` has room, and the push needs no branch.
        """
        self.interest_users[gate] += change
        self.pending.items[0] = gate
        size: cython.int = self.interest_users[gate] == turning
        done: cython.int = 0
        while done < size:
            node: cython.int = self.pending.items[done]
            done += 1
            for edge in range(self.state.starts[node], self.state.starts[node + 1]):
                child: cython.int = self.state.fanins[edge] >> 1
                users: cython.int = self.interest_users[child] + change
                self.interest_users[child] = users
                self.pending.items[size] = child
                size += users == turning
        self.interest += change * size
        self.ticks += 2 * size
