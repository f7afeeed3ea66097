"""The back end that runs on JAX's devices, each of which descends from its share of the points.

The problem's arrays are arguments, not constants, so a compilation serves every problem with the
same shapes, in this process and, through JAX's persistent cache, in later ones.
"""

from __future__ import annotations

import os
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from circuitsat.engines.relaxation import jax_forms
from circuitsat.engines.relaxation.descent import Descent, advance
from circuitsat.engines.relaxation.jax_bdd import Slices, pass_messages, sliced
from circuitsat.engines.relaxation.jax_forms import FAILURE, PaddedGroup, floats_per_point
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, Form, Objective
from circuitsat.model.arrays import Array, FloatArray

# Other programs may use the GPU too, so memory is taken as it is needed.
os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")

Tree = TypeVar("Tree")
_HOST_MEMORY = 2 << 30
_SLOWDOWN_ON_HOST = 20
_POINTS_PER_CPU, _POINTS_PER_ACCELERATOR = 16, 1024


class _Problem(NamedTuple):
    groups: dict[Form, list[PaddedGroup]]
    bdd: Slices | None


class JaxBackend:
    def __init__(self, objective: Objective) -> None:
        keep_compilations()
        self._devices = jax.local_devices()
        self.name = f"jax ({len(self._devices)} {self._devices[0].platform})"
        self._mesh = Mesh(np.array(self._devices), ("points",))
        groups = {terms.form: list(jax_forms.groups_of(terms)) for terms in objective.terms}
        bdd = sliced(objective.bdd, objective.bdd_rows) if objective.bdd.num_nodes else None
        self._needs_float64 = Form.WALSH in groups
        floats = 16 * (objective.num_variables + 1 + objective.bdd.num_nodes)
        floats += sum(floats_per_point(form, group) for form in groups for group in groups[form])
        self._bytes_per_point = 4 * floats
        with self._precision():
            self._problem = jax.device_put(_Problem(groups, bdd), self._sharding())

    def batch_size(self, wanted: int) -> int:
        device, count = self._devices[0], len(self._devices)
        memory = (device.memory_stats() or {}).get("bytes_limit", _HOST_MEMORY // count)
        usual = _POINTS_PER_CPU if device.platform == "cpu" else _POINTS_PER_ACCELERATOR
        each = -(-wanted // count) or usual
        return count * max(1, min(each, memory // 2 // self._bytes_per_point))

    def serial_points(self, batch: int) -> int:
        on_host = self._devices[0].platform == "cpu"
        return _SLOWDOWN_ON_HOST * batch if on_host else SIMD_WIDTH

    def evaluate(self, points: FloatArray, weights: FloatArray) -> tuple[Array, FloatArray]:
        with self._precision():
            return jax.device_get(_evaluate(self._problem, *self.spread((points, weights))))

    def descend(self, state: Descent, weights: FloatArray, steps: int) -> tuple[Descent, int]:
        with self._precision():
            state, taken = _descend(self._problem, *self.spread((state, weights)), np.int32(steps))
        return state, int(taken)

    def spread(self, arrays: Tree) -> Tree:
        """Split each array's last axis, that of the points, among the devices."""

        def place(array: Array) -> jax.Array:
            if array.shape[-1] % len(self._devices):
                return jax.device_put(array, self._sharding())
            return jax.device_put(array, self._sharding(*[None] * (array.ndim - 1), "points"))

        return jax.tree.map(place, arrays)

    def _sharding(self, *axes: str | None) -> NamedSharding:
        return NamedSharding(self._mesh, PartitionSpec(*axes))

    def _precision(self) -> AbstractContextManager[None]:
        return jax.enable_x64(self._needs_float64)


def require_accelerator() -> None:
    """JAX passes over some plug-ins that fail, and raises for others."""
    if jax.local_devices() and jax.default_backend() == "cpu":
        raise RuntimeError("JAX has a plug-in, but has opened no GPU or TPU with it")


def keep_compilations() -> None:
    """Unless the user has given JAX a cache of their own, or there is nowhere to write."""
    if jax.config.values["jax_compilation_cache_dir"] is not None:
        return
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(caches, "circuitsat", "jax")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.1)


@jax.jit
def _evaluate(
    problem: _Problem, points: jax.Array, weights: jax.Array
) -> tuple[jax.Array, jax.Array]:
    def closed_forms(points: jax.Array) -> jax.Array:
        chances = jnp.stack((points, 1 - points), axis=1).reshape(-1, points.shape[1])
        values = jnp.zeros_like(points[0])
        for form, groups in problem.groups.items():
            for group in groups:
                failure = FAILURE[form](chances[group.literals], *group.constants)
                values += (weights[group.rows] * failure).sum(axis=0)
        return values

    values, pull_back = jax.vjp(closed_forms, points)
    (gradient,) = pull_back(jnp.ones_like(values))
    if problem.bdd is not None:
        more_values, more_gradient = pass_messages(problem.bdd, points, weights)
        values, gradient = values + more_values, gradient + more_gradient
    return values, gradient.at[0].set(0)


@jax.jit
def _descend(
    problem: _Problem, state: Descent, weights: jax.Array, steps: jax.Array
) -> tuple[Descent, jax.Array]:
    evaluate = partial(_evaluate, problem, weights=weights)
    return jax.lax.while_loop(
        lambda loop: (loop[1] < steps) & loop[0].is_moving,
        lambda loop: (advance(jnp, loop[0], evaluate), loop[1] + 1),
        (state, jnp.int32(0)),
    )
