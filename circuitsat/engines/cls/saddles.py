"""FourierSAT's ways out of a saddle point: ``useHessian`` and ``DecInnerSaddle`` of Algorithm 1.

The objective is linear in each coordinate. So a difference of two gradients is a column of the
Hessian exactly, and a coordinate without a slope can move anywhere without changing the value.
"""

from __future__ import annotations

import numpy as np

from circuitsat.engines.relaxation.descent import Backend
from circuitsat.model.arrays import Array, FloatArray

# In mean weights.
_FLAT = 1e-4
_MOST_COORDINATES = 64


class Saddle:
    """A point at which a descent has stopped. ``weights`` has one column."""

    def __init__(
        self, backend: Backend, point: FloatArray, weights: FloatArray, random: np.random.Generator
    ) -> None:
        self._backend, self._point, self._weights = backend, point, weights
        self._tolerance = _FLAT * float(weights.mean()) if len(weights) else 0
        self.evaluations = 0
        self._gradient = self._gradients(point[:, None])[:, 0]
        flat = 1 + np.flatnonzero(np.abs(self._gradient[1:]) < self._tolerance)
        self._flat = random.permutation(flat)[:_MOST_COORDINATES]

    def way_out(self) -> FloatArray | None:
        """A point from which to descend again; ``None`` if this looks like a local minimum."""
        lower = self._by_hessian() if len(self._flat) > 1 else None
        return self._by_rounding() if lower is None else lower

    def _by_hessian(self) -> FloatArray | None:
        """Move the two coordinates to the corner of their square that gains most."""
        flat, here = self._flat, self._point[self._flat]
        walls = (here < 0.5).astype(np.float32)
        moved = self._gradients(self._with(flat, walls, np.eye(len(flat), dtype=np.bool_)))
        hessian = (moved[flat] - self._gradient[flat, None]) / (walls - here)
        np.fill_diagonal(hessian, 0)
        steps = np.stack((-here, 1 - here))
        changes = steps[:, :, None, None] * hessian[:, None, :] * steps
        if changes.min() > -2 * self._tolerance:
            return None
        first_wall, first, second_wall, second = np.unravel_index(changes.argmin(), changes.shape)
        lower = self._point.copy()
        lower[flat[first]], lower[flat[second]] = first_wall, second_wall
        return lower

    def _by_rounding(self) -> FloatArray | None:
        """Where the Hessian vanishes too, round the coordinates one by one until a slope shows."""
        here = self._point[self._flat]
        inner = self._flat[(here > 0) & (here < 1)]
        if not len(inner):
            return None
        prefixes = np.triu(np.ones((len(inner), len(inner)), np.bool_))
        points = self._with(inner, self._point[inner].round(), prefixes)
        gradients = self._gradients(points)
        room = np.where(gradients > 0, points, 1 - points)
        sloping = np.flatnonzero((np.abs(gradients) * room).max(axis=0) >= self._tolerance)
        return points[:, sloping[0] if len(sloping) else -1]

    def _with(self, coordinates: Array, values: FloatArray, marks: Array) -> FloatArray:
        """A copy of the point for each column of ``marks``, with the marked values put in."""
        points = np.repeat(self._point[:, None], marks.shape[1], axis=1)
        points[coordinates] = np.where(marks, values[:, None], points[coordinates])
        return points

    def _gradients(self, points: FloatArray) -> FloatArray:
        count = points.shape[1]
        batch = self._backend.batch_size(count)
        padded = np.pad(points, ((0, 0), (0, -count % batch)))
        self.evaluations += padded.shape[1]
        pieces = map(np.ascontiguousarray, np.split(padded, padded.shape[1] // batch, axis=1))
        return np.hstack([self._backend.evaluate(x, self._weights)[1] for x in pieces])[:, :count]
