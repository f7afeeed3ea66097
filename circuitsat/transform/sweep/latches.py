"""Finds latches that are constant, or equal to another, in every reachable state."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from circuitsat.model.arrays import TRUE, IntArray, follow, ints
from circuitsat.model.design import Design
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.sweep.classes import Classes
from circuitsat.transform.sweep.sweeper import Sweeper

_SIMULATED_FRAMES = 200
_SECONDS_A_NODE = 2e-7
# A pass can be paused this often.
_SECONDS_A_STEP = 0.005


def equal_latches(design: Design, conflicts: int, seed: int) -> Generator[float, None, IntArray]:
    """Yields the effort of each step, and returns the aliases of the nodes.

    The classes start as those that hold in frame 0. Assuming that they hold in one frame, each is
    split by what can be proved of the next, until none splits: then they hold by induction.
    Constraints are not assumed. The design has only the gates that a ``Sweeper`` takes.
    """
    nodes = ints(np.concatenate(([0], np.sort(design.latches))))
    following, resets = np.zeros((2, design.circuit.num_nodes), np.int32)
    following[design.latches], resets[design.latches] = design.next, design.resets
    is_free = resets == 2 * np.arange(len(resets))
    copies = is_free[resets[nodes] >> 1] & (resets[nodes] >> 1 <= nodes)
    # A latch with any other reset function stays alone: merging it could make resets cyclic.
    initial = ints(np.where(copies | (resets[nodes] <= TRUE), resets[nodes], 2 * nodes))
    signs = initial & 1
    leaders = _first_of(initial >> 1, _signatures(design, nodes, initial, seed))
    yield _SIMULATED_FRAMES * (2e-5 + 3e-9 * design.circuit.num_nodes)
    while True:
        aliases = ints(2 * np.arange(design.circuit.num_nodes))
        aliases[nodes] = 2 * nodes[leaders] + (signs ^ signs[leaders])
        members = np.flatnonzero(np.bincount(leaders, minlength=len(nodes))[leaders] > 1)
        if not members.size:
            return aliases
        wanted = following[nodes[members]] ^ signs[members]
        proved = np.zeros(len(nodes), np.int32)
        proved[members] = yield from _canonical(design, aliases, wanted, conflicts, seed)
        refined = _first_of(leaders, proved)
        if np.array_equal(refined, leaders):
            return aliases
        leaders = refined


def _first_of(*keys: np.ndarray) -> IntArray:
    """For each position, the first one that has the same value in all the keys."""
    order = np.lexsort(keys)
    begins = np.ones(len(order), np.bool_)
    begins[1:] = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    first = np.empty(len(order), np.int32)
    first[order] = order[begins][np.cumsum(begins) - 1]
    return first


def _signatures(design: Design, nodes: IntArray, initial: IntArray, seed: int) -> np.ndarray:
    """A hash of each latch's values in 64 random runs. It only saves rounds of proofs."""
    draw = np.random.default_rng(seed).bit_generator.random_raw
    classes = Classes(design.circuit, np.zeros(design.circuit.num_nodes, np.bool_), seed)
    words = np.asarray(classes.words)
    initial_signs, next_signs = (-(x & 1).astype(np.uint64) for x in (initial, design.next))
    words[nodes[1:]] = draw(len(nodes) - 1)
    words[nodes] = words[initial >> 1] ^ initial_signs
    hashes = np.zeros(len(nodes), np.uint64)
    for _ in range(_SIMULATED_FRAMES):
        words[design.inputs] = draw(len(design.inputs))
        classes.simulate()
        words[design.latches] = words[design.next >> 1] ^ next_signs
        hashes = (hashes ^ hashes >> np.uint64(29)) * np.uint64(0x5851F42D4C957F2D)
        hashes += words[nodes] ^ initial_signs
    return hashes


def _canonical(
    design: Design, aliases: IntArray, literals: IntArray, conflicts: int, seed: int
) -> Generator[float, None, IntArray]:
    """Under the aliases, a number for each literal that is the same for those proved equal."""
    rewriter = Rewriter(design.circuit, literals)
    rewriter.hash(aliases)
    circuit, literals = rewriter.circuit, follow(rewriter.forward, literals)
    candidates = np.zeros(circuit.num_nodes, np.bool_)
    candidates[literals >> 1] = True
    yield _SECONDS_A_NODE * design.circuit.num_nodes + 5e-4
    sweeper = Sweeper(circuit, candidates, conflicts, seed)
    yield from in_steps(sweeper)
    return follow(sweeper.aliases(), literals)


def in_steps(sweeper: Sweeper) -> Generator[float, None, None]:
    """Complete a pass, yielding the effort of each short step."""
    spent, complete = 0.0, False
    while not complete:
        complete = sweeper.run_until(spent + _SECONDS_A_STEP)
        yield sweeper.effort - spent
        spent = sweeper.effort
