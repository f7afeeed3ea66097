"""Message passing on a shared BDD in JAX, as two scans over slices of independent nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from circuitsat.model.arrays import Array, IntArray, ints
from circuitsat.transform.hybrid.bdd import SharedBdd


class Slices(NamedTuple):
    """Node ``2 + s * width + i`` is entry ``[s, i]``, and its children are in earlier slices."""

    variables: IntArray
    then: IntArray
    otherwise: IntArray
    roots: IntArray
    rows: IntArray


def in_slices(levels: Array) -> tuple[Array, tuple[int, int]]:
    """A place for each node in a table with one level a row, and the table's shape."""
    counts = np.bincount(levels)
    width = -(-len(levels) // len(counts))
    padding = -counts % width
    order = np.argsort(levels, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(order)) + (np.cumsum(padding) - padding)[levels[order]]
    return places, (int(len(levels) + padding.sum()) // width, width)


def sliced(bdd: SharedBdd, rows: IntArray) -> Slices:
    """Padding tests variable 0 and is never reached; it at most doubles the nodes."""
    heights = [0, 0]
    for then, otherwise in zip(bdd.then[2:].tolist(), bdd.otherwise[2:].tolist(), strict=True):
        heights.append(1 + max(heights[then], heights[otherwise]))
    places, shape = in_slices(np.array(heights[2:]) - 1)
    renamed = ints(np.concatenate(([0, 1], places + 2)))
    table = np.zeros((3, shape[0] * shape[1]), np.int32)
    table[:, places] = bdd.variables[2:], renamed[bdd.then[2:]], renamed[bdd.otherwise[2:]]
    variables, then, otherwise = table.reshape(3, *shape)
    return Slices(variables, then, otherwise, renamed[bdd.roots], rows)


def pass_messages(
    bdd: Slices, points: jax.Array, weights: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """The values and the gradient."""
    count, width = bdd.variables.shape
    firsts = 2 + width * jnp.arange(count)
    blank = jnp.zeros((2 + count * width, points.shape[1]), points.dtype)
    chances = points[bdd.variables]

    def upwards(failure: jax.Array, nodes: Sequence[jax.Array]) -> tuple[jax.Array, jax.Array]:
        first, p, then, otherwise = nodes
        gap = failure[then] - failure[otherwise]
        layer = failure[otherwise] + p * gap
        return jax.lax.dynamic_update_slice_in_dim(failure, layer, first, 0), gap

    def downwards(reach: jax.Array, nodes: Sequence[jax.Array]) -> tuple[jax.Array, None]:
        first, p, then, otherwise = nodes
        layer = jax.lax.dynamic_slice_in_dim(reach, first, width)
        children = jnp.concatenate((then, otherwise))
        return reach.at[children].add(jnp.concatenate((layer * p, layer - layer * p))), None

    nodes = [firsts, chances, jnp.asarray(bdd.then), jnp.asarray(bdd.otherwise)]
    failure, gaps = jax.lax.scan(upwards, blank.at[0].set(1), nodes)
    at_roots = blank.at[bdd.roots].add(weights[bdd.rows])
    reach, _ = jax.lax.scan(downwards, at_roots, nodes, reverse=True)
    gradient = jnp.zeros_like(points).at[bdd.variables].add(reach[2:].reshape(gaps.shape) * gaps)
    return (weights[bdd.rows] * failure[bdd.roots]).sum(axis=0), gradient
