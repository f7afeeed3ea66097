"""Places the vertices of a graph in the plane, in time that is linear in its size."""

from __future__ import annotations

import math

import networkx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from circuitsat.model.arrays import DoubleArray, IntArray

_PIVOTS = 24
_MOST_FOR_SPRINGS = 400
_MOST_COMPONENTS = 300
_MARGIN = 0.7


def lay_out(edges: IntArray, labels: IntArray) -> DoubleArray:
    """Components stand in rows, largest first. Vertices with label -1 get NaN, as do the
    smallest components if there are very many."""
    count = len(labels)
    graph = sparse.coo_array((np.ones(len(edges)), tuple(edges.T)), (count, count)).tocsr()
    graph = (graph + graph.T).sign()
    sizes = np.bincount(labels[labels >= 0])
    shown = np.argsort(-sizes, kind="stable")[:_MOST_COMPONENTS]
    sides = np.sqrt(sizes[shown])
    width = math.sqrt(((sides + _MARGIN) ** 2).sum())
    points = np.full((count, 2), np.nan)
    left = top = height = 0.0
    for component, side in zip(shown, sides, strict=True):
        if left + side / 2 > 1.1 * width:
            left, top, height = 0.0, top - height - _MARGIN, 0.0
        members = np.flatnonzero(labels == component)
        points[members] = side * _connected(graph[members][:, members]) + (left, top - side)
        left, height = left + side + _MARGIN, max(height, side)
    return points


def _connected(graph: sparse.csr_array) -> DoubleArray:
    """Fills the unit square."""
    count = graph.shape[0]
    points = _pivot_scaling(graph) + np.random.default_rng(0).normal(0, 0.004, (count, 2))
    if 3 < count <= _MOST_FOR_SPRINGS:
        springs = networkx.from_scipy_sparse_array(graph)
        placed = networkx.spring_layout(springs, pos=dict(enumerate(points)), seed=0)
        points = np.array([placed[vertex] for vertex in range(count)])
    return _fitted(points)


def _pivot_scaling(graph: sparse.csr_array) -> DoubleArray:
    """Multidimensional scaling of the distances to a few far-flung vertices."""
    if graph.shape[0] < 2:
        return np.zeros((1, 2))
    rows, nearest = [], np.full(graph.shape[0], np.inf)
    for _ in range(min(_PIVOTS, graph.shape[0])):
        rows.append(shortest_path(graph, "D", unweighted=True, indices=int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    return _fitted(squares @ np.linalg.eigh(squares.T @ squares)[1][:, [-1, -2]])


def _fitted(points: DoubleArray) -> DoubleArray:
    low, high = points.min(axis=0), points.max(axis=0)
    return 0.5 + (points - (low + high) / 2) / max((high - low).max(), 1e-12)
