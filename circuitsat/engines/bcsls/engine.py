"""The tries of BC-SLS: starting points, restarts, and the local optima that they leave."""

import itertools

import numpy as np

from circuitsat.engines.bcsls.frontier import FrontierWalk
from circuitsat.engines.bcsls.goals import with_split_goal
from circuitsat.engines.bcsls.propagation import PropagatingWalk
from circuitsat.engines.interface import Engine, Outcome, Stats, Turn
from circuitsat.engines.options import BcslsOptions
from circuitsat.model.arrays import UNASSIGNED, Assignment
from circuitsat.model.backbone import OptimaPool, PseudoBackbone
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.evidence import Status
from circuitsat.support.sequences import luby
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

_TICKS_A_SECOND = {"paper": 1.8e8, "propagate": 2.5e8}
_NOISE = {"paper": 0.5, "propagate": 0.01}
_NEVER = 2**62
_SHORTEST_TRY = 200
# The chance of a true input. Lopsided starts reach what wide ANDs and ORs hide from fair ones.
_BIASES = (0.5, 0.5, 0.1, 0.9)


class Bcsls:
    def __init__(self, circuit: Circuit, options: BcslsOptions, seed: int) -> None:
        self._circuit, self._options = circuit, options
        self._random = np.random.default_rng(seed)
        is_paper = options.variant == "paper"
        variant = FrontierWalk if is_paper else PropagatingWalk
        noise = _NOISE[options.variant] if options.noise < 0 else options.noise
        self._walk = variant(circuit, noise, options.adaptive and not is_paper, seed)
        self._optima = OptimaPool()
        self._advice: PseudoBackbone | None = None
        self._suggestions: list[Assignment] = []
        self._tries = self._last_move = 0
        self._last_tick = 0.0
        self._least = _NEVER

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        if advice:
            self._advice, self._suggestions = advice, list(advice.best[:2])
        walk, least = self._walk, self._least
        self._last_tick += turn.effort * _TICKS_A_SECOND[self._options.variant]
        while not self._tries or walk.ticks < int(self._last_tick):
            if walk.moves >= self._last_move:
                self._restart()
            if walk.run(self._last_move, int(self._last_tick)):
                model = self._circuit.evaluate(walk.values())
                return Outcome(Status.SAT, model, stats=self._stats())
            self._optima.add(walk.best_cost, walk.best())
            self._least = min(self._least, walk.best_cost)
        backbone = self._optima.backbone()
        return Outcome(backbone=backbone, stats=self._stats(), progress=self._least < least)

    def _stats(self) -> Stats:
        stats: Stats = {"gates": self._circuit.num_gates, "moves": self._walk.moves}
        stats["tries"] = self._tries
        return stats if self._least == _NEVER else stats | {"least_cost": self._least}

    def _restart(self) -> None:
        options, walk = self._options, self._walk
        self._tries += 1
        if isinstance(walk, PropagatingWalk):
            alternating = options.pick == "alternate" and self._tries % 2 == 0
            walk.deepest_first = alternating or options.pick == "deepest"
        walk.restart(self._start())
        unit = max(options.restart * self._circuit.num_gates, _SHORTEST_TRY)
        # Tries come in pairs of one length, one for each way to pick.
        length = int(unit * luby((self._tries + 1) // 2)) if options.restart else _NEVER
        self._last_move = walk.moves + length

    def _start(self) -> Assignment:
        """A suggested assignment as it is, or else consistent gates over drawn inputs."""
        circuit = self._circuit
        if self._suggestions:
            values = self._suggestions.pop(0).copy()
        else:
            if self._advice and self._random.random() < 0.5:
                values = self._advice.sample(self._random)
            else:
                bias = self._random.choice(_BIASES)
                values = (self._random.random(circuit.num_nodes) < bias).view(np.uint8)
            values[circuit.kinds != Kind.INPUT] = UNASSIGNED
        values[circuit.constraints >> 1] = (circuit.constraints & 1) ^ 1
        values[0] = 0
        return circuit.complete(values)


def lower(source: Source, _: BcslsOptions) -> View[Circuit]:
    return source.view(as_circuit)


def create(circuit: Circuit, options: BcslsOptions, seed: int) -> Engine:
    if options.variant == "paper":
        return Bcsls(circuit, options, seed)
    seeds = itertools.count(seed)
    return with_split_goal(circuit, lambda part: Bcsls(part, options, next(seeds)))
