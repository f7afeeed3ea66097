"""The loop of continuous local search: descend, round, polish, reweight, rephase."""

import itertools
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from circuitsat.engines.cls import optimisers
from circuitsat.engines.cls.restarts import Restarts
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.options import LIBRARY_OPTIMISERS, ClsOptions
from circuitsat.engines.parity.search import ParitySearch
from circuitsat.engines.polish.polisher import Polisher
from circuitsat.engines.relaxation import devices
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.descent import Backend, Descent
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, build_objective
from circuitsat.model.arrays import Assignment, BoolArray, FloatArray
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.hybrid import Hybrid
from circuitsat.support.sequences import luby
from circuitsat.transform.lowerings.hybrid import as_hybrid
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

_SECONDS_PER_STEP, _SECONDS_PER_COORDINATE, _SECONDS_PER_ROUNDING = 6e-5, 1e-8, 1e-5
_VARIABLES_IN_CACHE, _MOST_CACHE_SLOWDOWN = 40_000, 5
_SECONDS_AT_ONCE = 0.02
Descents = Generator[float, None, tuple[FloatArray, float]]
"""Yields efforts, and returns the optima and the effort in all."""


class ContinuousSearch:
    def __init__(self, hybrid: Hybrid, options: ClsOptions, seed: int) -> None:
        self._hybrid, self._options = hybrid, options
        self._random = np.random.default_rng(seed)
        self._objective = build_objective(hybrid, options.gradient, options.node_limit)
        self._polisher = Polisher(hybrid, seed)
        self._parity = ParitySearch.of(hybrid, seed, cdcl=options.cdcl) if options.gauss else None
        self._advice: PseudoBackbone | None = None
        self._descents = self._gradients = 0
        self._start_on(devices.choose_backend(self._objective, options.backend))

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        self._advice = advice or self._advice
        try:
            outcome = self._polisher.run(self._steps, turn)
        except RuntimeError as error:  # As JAX reports a device that is full or lost.
            if self._options.backend != "auto" or isinstance(self._backend, CpuBackend):
                raise
            devices.give_up(error)
            self._start_on(CpuBackend(self._objective))
            outcome = Outcome()
        return replace(outcome, stats=self._stats())

    def _start_on(self, backend: Backend) -> None:
        options = self._options
        self._backend, self._batch = backend, backend.batch_size(options.batch)
        if options.optimiser != "pgd":
            self._batch = min(self._batch, options.batch or len(LIBRARY_OPTIMISERS))
        self._restarts = Restarts(self._hybrid, options, self._batch, self._random)
        self._steps = self._search()

    def _stats(self) -> Stats:
        return {
            "descents": self._descents,
            **self._objective.census(),
            "gradients": self._gradients,
            **self._polisher.stats(),
            "variables": self._hybrid.num_variables,
            "backend": self._backend.name,
            "batch": self._batch,
            **(self._parity.stats if self._parity else {}),
            **devices.warning(),
        }

    def _search(self) -> Iterator[float]:
        for number in itertools.count(1):
            if self._advice:
                self._restarts.advise(self._advice)
                self._advice = None
            descend = self._descend if self._options.optimiser == "pgd" else self._call_libraries
            optima, seconds = yield from descend(self._restarts.points, self._restarts.weights)
            self._descents += self._batch
            ranked, violated = self._round(optima)
            self._restarts.advance(optima, violated)
            yield self._polisher.spent() + _SECONDS_PER_ROUNDING * self._batch
            yield from self._refine(ranked, seconds * self._options.polish * luby(number) ** 0.5)

    def _descend(self, points: FloatArray, weights: FloatArray) -> Descents:
        state = Descent.starting_at(points, self._random.random(points.shape, np.float32))
        per_point = self._objective.seconds_per_point + _SECONDS_PER_COORDINATE * len(points)
        per_point *= min(1 + len(points) / _VARIABLES_IN_CACHE, _MOST_CACHE_SLOWDOWN)
        per_step = _SECONDS_PER_STEP + per_point * self._backend.serial_points(self._batch)
        left, at_once = self._options.steps, max(1, int(_SECONDS_AT_ONCE / per_step))
        while left and state.is_moving:
            state, taken = self._backend.descend(state, weights, min(left, at_once))
            left -= taken
            self._gradients += taken * self._batch
            yield taken * per_step
        return np.asarray(state.point), (self._options.steps - left) * per_step

    def _call_libraries(self, points: FloatArray, weights: FloatArray) -> Descents:
        optima, total = np.empty_like(points), 0.0
        for point in range(self._batch):
            method = self._options.optimiser
            if method == "portfolio":
                turn = point + self._descents // self._options.trials // self._batch
                method = LIBRARY_OPTIMISERS[turn % len(LIBRARY_OPTIMISERS)]
            own = np.ascontiguousarray(weights[:, [point % weights.shape[1]]])
            arguments = self._backend, points[:, point], own, self._options.steps
            optima[:, point], calls = optimisers.minimise(method, *arguments)
            self._gradients += calls
            overhead = optimisers.seconds_per_step(method, len(points))
            seconds = calls * (SIMD_WIDTH * self._objective.seconds_per_point + overhead)
            total += seconds
            yield seconds
        return optima, total

    def _round(self, optima: FloatArray) -> tuple[list[Assignment], BoolArray]:
        """Randomised roundings, the best first; and the hard constraints that each point fails."""
        coins = self._random.random(optima.shape, np.float32)
        rounded = np.ascontiguousarray((coins < optima).T).view(np.uint8)
        violated = np.zeros((self._hybrid.num_constraints, self._batch), np.bool_)
        scores = []
        for point, values in enumerate(rounded):
            rows, cost = self._polisher.assess(values)
            violated[rows, point] = True
            scores.append((len(rows), cost))
        order = sorted(range(self._batch), key=scores.__getitem__)
        self._polisher.keep(rounded[order[0]].copy(), *scores[order[0]])
        return [rounded[point] for point in order], violated

    def _refine(self, ranked: list[Assignment], seconds: float) -> Iterator[float]:
        """Every point gets a brief polish, and the best of them a long one."""
        polisher, parity = self._polisher, self._parity
        if parity and not parity.exhausted:
            left = seconds = seconds / 2
            for values in itertools.cycle(ranked):
                for decoded in parity.attempt(values):
                    yield from polisher.polish(decoded, 0)
                yield (spent := parity.spent())
                left -= spent
                if left <= 0 or parity.exhausted:
                    break
        if self._options.polish:
            yield from polisher.polish_best_of(ranked, seconds)


def lower(source: Source, _: ClsOptions) -> View[Hybrid]:
    return source.view(as_hybrid)


create = ContinuousSearch
