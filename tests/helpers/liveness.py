"""Random justice properties, and their answers by explicit search."""

import itertools
from dataclasses import replace
from random import Random

import networkx as nx

from circuitsat.model.arrays import ints
from tests.helpers.oracles import bit_rows, node_values, random_design, value_of


def random_justice(seed):
    random = Random(seed)
    design = random_design(random, latches=3 + seed % 3, gates=6 + seed % 12)

    def literals(count):
        return ints([random.randrange(2, 2 * design.circuit.num_nodes) for _ in range(count)])

    justice = tuple(literals(random.choice((0, 1, 1, 2))) for _ in range(random.choice((1, 1, 2))))
    return replace(design, properties=ints(), justice=justice, fairness=literals(seed % 2))


def has_fair_run(design, number):
    """The nodes of the graph are frames: a state with the inputs that keep the constraints."""
    leaves, frames = design.latches.tolist() + design.inputs.tolist(), {}
    stimuli = list(bit_rows(len(design.inputs)))
    for frame in itertools.product(bit_rows(len(design.latches)), stimuli):
        values = node_values(design.circuit, dict(zip(leaves, sum(frame, ()), strict=True)))
        if all(value_of(values, x) for x in design.circuit.constraints):
            frames[frame] = values
    graph = nx.DiGraph()
    graph.add_node("reset")
    for frame, values in frames.items():
        following = tuple(value_of(values, x) for x in design.next)
        graph.add_edges_from((frame, (following, s)) for s in stimuli if (following, s) in frames)
        if tuple(value_of(values, x) for x in design.resets) == frame[0]:
            graph.add_edge("reset", frame)
    reached = graph.subgraph(nx.descendants(graph, "reset"))
    wanted = [*design.justice[number], *design.fairness]
    return any(
        reached.subgraph(part).number_of_edges()
        and all(any(value_of(frames[frame], x) for frame in part) for x in wanted)
        for part in nx.strongly_connected_components(reached)
    )
