"""The descent through the gates on a JAX device: two scans over slices of one level each."""

from __future__ import annotations

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

from circuitsat.engines.objective.descent import Adam, advance
from circuitsat.engines.relaxation.jax_backend import keep_compilations
from circuitsat.engines.relaxation.jax_bdd import in_slices
from circuitsat.engines.relaxation.terms import SIMD_WIDTH
from circuitsat.model.arrays import FloatArray
from circuitsat.transform.objective.scored import Scored

_MOST_POINTS, _MOST_FLOATS = 256, 1 << 28


class JaxGates:
    """A slice is padded with a spare last node, which nothing reads."""

    def __init__(self, scored: Scored) -> None:
        keep_compilations()
        circuit, platform = scored.circuit, jax.default_backend()
        gates = circuit.gates_below(circuit.own_literals)
        places, shape = in_slices(circuit.levels()[gates] - 1)
        table = np.zeros((shape[0] * shape[1], 4), np.int32)
        table[:, 3], table[places] = circuit.num_nodes, np.c_[scored.muxes[gates], gates]
        self._arrays = jnp.asarray(table.reshape(*shape, 4)), jnp.asarray(circuit.inputs)
        fitting = min(_MOST_POINTS, _MOST_FLOATS // circuit.num_nodes)
        self.name, self.batch = f"jax ({platform})", SIMD_WIDTH if platform == "cpu" else fitting

    def gradient(self, points: FloatArray, slopes: FloatArray) -> FloatArray:
        return np.asarray(_gradient(*self._arrays, jnp.asarray(slopes), jnp.asarray(points)))

    def descend(self, points: FloatArray, slopes: FloatArray, steps: int) -> FloatArray:
        return np.asarray(_descend(*self._arrays, slopes, points, steps))


def _gradient(
    slices: jax.Array, inputs: jax.Array, slopes: jax.Array, points: jax.Array
) -> jax.Array:
    def operands(chances: jax.Array, rows: jax.Array) -> tuple[jax.Array, jax.Array]:
        negated = (rows[:, :3] & 1).T[..., None]
        return negated + (1 - 2 * negated) * chances[rows[:, :3].T >> 1], 1 - 2 * negated

    def forwards(chances: jax.Array, rows: jax.Array) -> tuple[jax.Array, None]:
        (select, then, otherwise), _ = operands(chances, rows)
        return chances.at[rows[:, 3]].set(otherwise + select * (then - otherwise)), None

    def backwards(sums: jax.Array, rows: jax.Array) -> tuple[jax.Array, None]:
        (select, then, otherwise), signs = operands(chances, rows)
        shares = signs * sums[rows[:, 3]] * jnp.stack((then - otherwise, select, 1 - select))
        return sums.at[rows[:, :3].T >> 1].add(shares), None

    blank = jnp.zeros((len(slopes) + 1, points.shape[1]), points.dtype)
    chances, _ = jax.lax.scan(forwards, blank.at[inputs].set(points), slices)
    sums, _ = jax.lax.scan(backwards, blank.at[:-1].add(slopes[:, None]), slices, reverse=True)
    return sums[inputs]


@jax.jit
def _descend(
    slices: jax.Array, inputs: jax.Array, slopes: jax.Array, points: jax.Array, steps: int
) -> jax.Array:
    step = partial(advance, jnp, partial(_gradient, slices, inputs, slopes))
    return jax.lax.fori_loop(0, steps, step, Adam(points, 0 * points, 0 * points)).points
