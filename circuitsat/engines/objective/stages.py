"""The three stages. ``cls`` makes starting points, ``bcsls`` optima, and ``pxsat`` mixes those."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.objective.crossover import components
from circuitsat.engines.objective.descent import CpuGates, GateBackend
from circuitsat.engines.objective.flips import Flips
from circuitsat.engines.options import ClsOptions, PxsatOptions
from circuitsat.engines.relaxation import devices
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import Assignment, ByteArray, FloatArray
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Status
from circuitsat.transform.objective.scored import Scored, with_exact_blocks

_SECONDS_A_TICK, _SECONDS_A_CALL, _SECONDS_A_GATE_STEP, _SECONDS_A_STEP = 9e-9, 3e-5, 1.2e-8, 5e-5
_POPULATION = 8
# In mean weights. Each annealing draws its first temperature between the two.
_COOLEST, _HOTTEST = 0.5, 8
_TEMPERATURES, _SWEEPS = 8, 5


class Optimum(NamedTuple):
    score: tuple[int, float]
    values: Assignment


class _Stage(Stepped):
    """It hands on the best that it has made in a turn. ``_arrivals`` are what it was handed."""

    def __init__(self, scored: Scored, options: object, seed: int) -> None:
        self._scored, self._inputs = scored, scored.circuit.inputs
        self._flips, self._random = Flips(scored, seed), np.random.default_rng(seed)
        self._arrivals: deque[ByteArray] = deque(maxlen=2 * _POPULATION)
        self._seen: set[int] = set()
        self._made: list[Optimum] = []
        self._best: Optimum | None = None
        self._backbone: FloatArray | None = None
        self._paid = self._count = self._sweep_ticks = 0
        self.steps = self._search()

    def _search(self) -> Generator[float, None, None]:
        raise NotImplementedError

    def stats(self) -> Stats:
        gates = self._scored.circuit.num_gates
        return {"inputs": len(self._inputs), "gates": gates, "optima": self._count}

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        if advice:
            self._backbone = advice.probability[self._inputs]
            offered = (values[self._inputs] for values in advice.best[::-1])
            self._arrivals.extendleft(filter(self._is_new, offered))
        before, outcome = self._best, super().run(advice, turn)
        made, self._made = self._to_hand_on(), []
        if made:
            backbone = PseudoBackbone.from_optima([each.values for each in made], _POPULATION)
            outcome = replace(outcome, backbone=backbone)
        if self._best is None or self._best is before or self._best.score[0]:
            return outcome
        return replace(outcome, status=Status.SAT, evidence=self._best.values)

    def _to_hand_on(self) -> list[Optimum]:
        return _fittest(self._made)

    def _is_new(self, bits: ByteArray) -> bool:
        if len(self._seen) > 10**5:
            self._seen.clear()
        count = len(self._seen)
        self._seen.add(hash(bits.tobytes()))
        return len(self._seen) > count

    def _keep(self, score: tuple[int, float]) -> Optimum:
        """The state that the flips are in."""
        found = Optimum(score, self._flips.nodes())
        self._is_new(found.values[self._inputs])
        self._made, self._count = _fittest([*self._made, found]), self._count + 1
        if self._best is None or score < self._best.score:
            self._best = found
        return found

    def _unpaid(self) -> float:
        ticks, self._paid = self._flips.ticks - self._paid, self._flips.ticks
        return _SECONDS_A_TICK * ticks + _SECONDS_A_CALL

    def _anneal(
        self, bits: ByteArray, heat: float, sweeps: float
    ) -> Generator[float, None, Optimum]:
        flips = self._flips
        self._sweep_ticks = self._sweep_ticks or flips.ticks_a_sweep()
        score = flips.load(bits)
        for temperature in np.linspace(heat * self._scored.unit, 0, _TEMPERATURES):
            score = flips.sweep(temperature, 1 + int(self._sweep_ticks * sweeps / _TEMPERATURES))
            yield self._unpaid()
        return self._keep(score)

    def _any_optimum(self, bits: ByteArray | None = None) -> Generator[float, None, Optimum]:
        """By default from the best so far, or from anywhere."""
        if bits is None and self._best and self._random.random() < 0.5:
            bits = self._best.values[self._inputs]
        elif bits is None:
            bits = self._random.integers(2, size=len(self._inputs), dtype=np.uint8)
        heat = _COOLEST * (_HOTTEST / _COOLEST) ** self._random.random()
        return self._anneal(bits, heat, _SWEEPS * (1 + heat / 4))


def _fittest(optima: list[Optimum]) -> list[Optimum]:
    """One for each score, which keeps them diverse; of equals the latest."""
    by_score = {each.score: each for each in optima}
    return [by_score[score] for score in sorted(by_score)[:_POPULATION]]


class Descending(_Stage):
    """Descents take turns on the gates as they are and on their blocks as BDDs."""

    def __init__(self, scored: Scored, options: ClsOptions, seed: int) -> None:
        super().__init__(scored, options, seed)
        forms = [with_exact_blocks(scored), scored][: 1 + (options.gradient == "auto")]
        self._options = options
        self._forms = [(form, self._backend(form)) for form in forms]

    def _backend(self, form: Scored) -> GateBackend:
        def on_jax() -> GateBackend:
            from circuitsat.engines.objective.jax_gates import JaxGates

            return JaxGates(form)

        return devices.chosen(self._options.backend, on_jax) or CpuGates(form)

    def stats(self) -> Stats:
        return super().stats() | {"backend": self._forms[0][1].name} | devices.warning()

    def _search(self) -> Generator[float, None, None]:
        steps, hard = self._options.steps, self._scored.hard
        for form, backend in itertools.cycle(self._forms):
            slopes = form.slopes(form.soft, form.weights)
            slopes += form.slopes(form.hard, np.asarray(self._flips.penalties)[hard])
            slopes /= form.unit
            optima = backend.descend(self._starts(backend.batch), slopes.astype(np.float32), steps)
            yield steps * (_SECONDS_A_STEP + _SECONDS_A_GATE_STEP * form.circuit.num_nodes)
            rounded = (self._random.random(optima.shape) < optima).T.astype(np.uint8, order="C")
            for bits in sorted(rounded, key=self._flips.load)[:_POPULATION]:
                yield from self._anneal(bits, 0, self._options.polish / 6)

    def _starts(self, batch: int) -> FloatArray:
        """Most are drawn towards the pseudo-backbone, each with a strength of its own."""
        random = self._random
        points = (random.random((len(self._inputs), batch)) - 0.5) * random.uniform(0.3, 1, batch)
        if self._backbone is not None:
            strengths = random.uniform(-0.3, 1.1, batch).clip(0)
            points += (self._backbone[:, np.newaxis] - 0.5) * strengths
        return np.clip(0.5 + points, 0, 1).astype(np.float32)


class Improving(_Stage):
    def _search(self) -> Generator[float, None, None]:
        while True:
            yield from self._any_optimum(self._arrivals.popleft() if self._arrivals else None)


class Recombining(_Stage):
    """It keeps the population. While nothing arrives, it makes optima itself."""

    def __init__(self, scored: Scored, options: PxsatOptions, seed: int) -> None:
        super().__init__(scored, options, seed)
        self._options, self._slopes = options, scored.slopes(scored.soft, scored.weights)
        self._slopes += scored.slopes(scored.hard, np.full(len(scored.hard), scored.weights.sum()))
        self._population: list[Optimum] = []
        self._components = 0

    def stats(self) -> Stats:
        return super().stats() | {"most_components": self._components}

    def _to_hand_on(self) -> list[Optimum]:
        return self._population

    def _search(self) -> Generator[float, None, None]:
        while True:
            if self._arrivals:
                new = self._keep(self._flips.load(self._arrivals.pop()))
            else:
                new = yield from self._any_optimum()
            offspring = list(self._offspring(new)) if self._options.crossover else []
            self._population = _fittest([*self._population, new, *offspring])
            yield self._unpaid() + _SECONDS_A_TICK * len(new.values) * bool(self._population)

    def _offspring(self, new: Optimum) -> Iterator[Optimum]:
        """With the best: each component comes from the parent that is better on it."""
        for best in self._population[:1]:
            one, other = (each.values for each in sorted((best, new), key=lambda o: o.score))
            parts = components(self._scored.muxes.ravel(), one, other)
            gains = np.bincount(parts, self._slopes * (one.view(np.int8) - other.view(np.int8)))
            self._components = max(self._components, len(np.unique(parts[self._inputs])) - 1)
            if (gains > 0).any():
                mixed = np.where(gains[parts] > 0, other, one)
                yield self._keep(self._flips.load(mixed[self._inputs]))
