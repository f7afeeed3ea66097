"""The variable interaction graph, and the components that a pseudo-backbone leaves of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from circuitsat.api.reports.plots.canvas import Canvas, label
from circuitsat.api.reports.plots.layout import lay_out
from circuitsat.model.arrays import DoubleArray, IntArray, ints, owners
from circuitsat.support.text import counted
from circuitsat.transform.cnf.interaction import InteractionGraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDEST_CLIQUE = 6
_MOST_EDGES = 30_000
_MOST_VERTICES = 30_000
_FIXED = "0.72"
_PALETTE = np.array(["C0", "C1", "C2", "C3", "C4", "C5", "C6", "C8", "C9"])


def draw(canvas: Canvas, name: str, whole: InteractionGraph, rest: InteractionGraph) -> bytes:
    """``rest`` is what a pseudo-backbone leaves. A variable has one colour on both sides."""
    ranks = np.argsort(np.argsort(-rest.component_sizes, kind="stable"))
    colours = np.append(_PALETTE[ranks % len(_PALETTE)], _FIXED)[rest.labels]

    def paint(figure: Figure) -> None:
        figure.suptitle(label(name))
        left, right = figure.subplots(1, 2)
        _paint(left, whole, colours, "Variable interaction graph")
        _paint(right, rest, colours, "What is left once a pseudo-backbone is fixed")
        figure.supxlabel(
            "A line joins variables that share a clause. A colour is a component on the right; "
            "grey variables are fixed, or in no clause that is left.",
            fontsize=9,
        )

    return canvas.render(12, 6.8, paint)


def _paint(axes: Axes, graph: InteractionGraph, colours: np.ndarray, title: str) -> None:
    from matplotlib.collections import LineCollection

    edges = _edges(graph)
    points = lay_out(edges, graph.labels)
    placed = np.flatnonzero(~np.isnan(points[:, 0]))
    lines: DoubleArray = points[_some(edges[~np.isnan(points[edges[:, 0], 0])], _MOST_EDGES)]
    faint = float(np.clip(12 / np.sqrt(len(lines) + 1), 0.06, 0.7))
    web = LineCollection(list(lines), colors="0.35", linewidths=0.5, alpha=faint, rasterized=True)
    axes.add_collection(web)
    dots = _some(placed, _MOST_VERTICES)
    size = float(np.clip(4000 / (len(dots) + 1), 2, 50))
    for layer in (dots[colours[dots] == _FIXED], dots[colours[dots] != _FIXED]):
        (x, y), shades = points[layer].T, colours[layer].tolist()
        axes.scatter(x, y, s=size, c=shades, linewidths=0, zorder=2, rasterized=True)
    facts = f"variables {graph.num_vertices:,}, components {graph.num_components:,}"
    facts += f", largest {graph.largest_component:,}"
    if omitted := graph.num_vertices - len(placed):
        facts += f"\n{counted(omitted, 'variable')} of the smallest components not drawn"
    if not graph.num_vertices:
        axes.text(0.5, 0.5, "no variable is in any clause", ha="center", transform=axes.transAxes)
    axes.set_title(f"{title}\n{facts}")
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()


def _edges(graph: InteractionGraph) -> IntArray:
    """A long clause is drawn as a band, in which each variable is joined to the next few."""
    cnf = graph.clauses
    variables, clause = cnf.literals >> 1, owners(cnf.starts)
    keys = []
    for step in range(1, _WIDEST_CLIQUE):
        at = np.flatnonzero(clause[step:] == clause[:-step])
        ends = np.sort(np.column_stack((variables[at], variables[at + step])), axis=1)
        keys.append(ends[:, 0].astype(np.int64) << 32 | ends[:, 1])
    unique = np.unique(np.concatenate(keys))
    return np.column_stack((ints(unique >> 32), ints(unique & 0xFFFF_FFFF)))


def _some(rows: np.ndarray, most: int) -> np.ndarray:
    return rows if len(rows) <= most else np.random.default_rng(0).choice(rows, most, replace=False)
