"""What changes from one descent to the next: the weights, and the starting points."""

from __future__ import annotations

import numpy as np

from circuitsat.engines.options import ClsOptions
from circuitsat.model.arrays import Array, BoolArray, FloatArray
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.rows import weights_of
from circuitsat.model.weights import HARD

_LIGHTEST, _HEAVIEST = 1e-3, 1e12
_ADVICE_SHARE = 0.8


class Restarts:
    """``points`` and ``weights`` are those of the next descent. Soft weights never change."""

    def __init__(
        self, hybrid: Hybrid, options: ClsOptions, batch: int, random: np.random.Generator
    ) -> None:
        self._options, self._random = options, random
        self._shape = hybrid.num_variables + 1, batch
        given = weights_of(hybrid)
        self._hard = (given == HARD)[:, None]
        soft = given[given != HARD]
        self._cycle = options.rephasing
        if self._cycle == "auto":
            self._cycle = "rf" if len(soft) else "rof"
        by_length = options.weighting in ("gradsat", "length")
        hard = np.diff(hybrid.starts) if by_length else np.ones(len(given))
        if len(soft):
            hard = 2 * hard * float(soft.max())
        unit = soft.mean() if len(soft) else 1
        self._initial = (np.where(given == HARD, hard, given) / unit).astype(np.float32)[:, None]
        self._factors = self._even_factors()
        self._descents = 0
        self.points = self._random_points()

    @property
    def weights(self) -> FloatArray:
        return self._initial * self._factors

    def advise(self, advice: PseudoBackbone) -> None:
        """Half the points start near the advice: its assignments, then samples of its chances."""
        count = max(1, self._shape[1] // 2)
        centres: list[Array] = [*advice.best, *[advice.probability] * count]
        noise = self._random_points()[:, :count]
        self.points[:, :count] = noise + _ADVICE_SHARE * (np.array(centres[:count]).T - noise)
        self.points[0] = 0

    def advance(self, optima: FloatArray, violated: BoolArray) -> None:
        """``violated`` marks, for each of the optima, the hard constraints that it fails."""
        self._descents += 1
        options = self._options
        if options.weighting == "gradsat":
            if self._descents % options.trials and self._hard.any():
                grown = np.minimum(self._factors * np.float32(options.factor), _HEAVIEST)
                self._factors = np.where(violated, grown, self._factors)
            else:
                self._factors, self.points = self._even_factors(), self._random_points()
            return
        if options.weighting == "erwa" and violated.any():
            counts = violated.sum(axis=1, keepdims=True, dtype=np.float32)
            averaged = self._factors + options.decay * (counts / counts.max() - self._factors)
            self._factors = np.where(self._hard, np.maximum(averaged, _LIGHTEST), self._factors)
        phase = self._cycle[self._descents % len(self._cycle)]
        self.points = self._random_points() if phase == "r" else np.array(optima)
        if phase == "f":
            self.points[1:] = 1 - self.points[1:]

    def _even_factors(self) -> FloatArray:
        columns = self._shape[1] if self._options.weighting == "gradsat" else 1
        return np.ones((len(self._hard), columns), np.float32)

    def _random_points(self) -> FloatArray:
        points = self._random.random(self._shape, np.float32)
        points += (1 - self._options.spread) * (0.5 - points)
        points[0] = 0
        return points
