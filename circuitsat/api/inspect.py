"""``circuitsat.inspect``."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.api.load import Loadable, load
from circuitsat.engines.pxsat.survey import pseudo_backbones, survey
from circuitsat.model.arrays import Array, ints
from circuitsat.model.blocks import Blocks
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.hybrid import Relation
from circuitsat.model.instance import Instance, Problem
from circuitsat.model.rows import from_cnf
from circuitsat.pipeline.inductive import proved_or_reduced
from circuitsat.transform.blocks.graph import count_edges
from circuitsat.transform.blocks.reduction import equal_literals
from circuitsat.transform.blocks.steps import PARTITIONS, cluster, partition, propagate
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.cnf.interaction import InteractionGraph
from circuitsat.transform.export.effort import DEFAULT_EFFORT
from circuitsat.transform.export.flatten import check_bound, flatten
from circuitsat.transform.lowerings.discrete import as_circuit, as_cnf, discrete
from circuitsat.transform.recover.gates import recover
from circuitsat.transform.recover.groups import find_at_most_ones, find_xors
from circuitsat.transform.source import Combinational, Source

SCHEMA = 1
_COUNTED = "inputs", "latches", "gates"
_SURVEY_SECONDS = 1.0
_SURVEY_SECONDS_PER_LITERAL = 2e-5


def inspect(source: Loadable, *, bound: int | None = None) -> dict[str, Any]:
    """Describe anything that ``load`` takes, as ``circuitsat inspect --json`` does.

    The analyses cover the hard constraints. For a design with latches they cover frames 0 to
    ``bound``; without a bound, one frame in which the latches are free.
    """
    check_bound(bound)
    instance = load(source)
    hard = Source(_combinational(instance, bound)).hard_part
    cnf = hard.view(as_cnf).representation
    return {
        "schema": SCHEMA,
        "name": instance.name,
        "format": instance.format,
        "warnings": list(instance.warnings),
        "size": _size(instance.problem),
        "structure": _structure(hard),
        "cnf": {"variables": cnf.num_variables, "clauses": cnf.num_constraints},
        "blocks": {method: _blocks(cnf, method) for method in PARTITIONS},
        "interaction": survey(cnf, _survey_seconds(cnf)),
    } | _reductions(instance.problem)


def interaction_graphs(
    instance: Instance, bound: int | None
) -> tuple[InteractionGraph, InteractionGraph]:
    """The graph that ``inspect`` describes, and what its pseudo-backbone leaves of it."""
    cnf = Source(_combinational(instance, bound)).hard_part.view(as_cnf).representation
    graph = InteractionGraph(cnf)
    rests = [graph.without(fixed) for fixed in pseudo_backbones(cnf, _survey_seconds(cnf) / 2)]
    rests.sort(key=lambda rest: (rest.num_components, rest.largest_component))
    return graph, rests[len(rests) // 2] if rests else graph


def _reductions(design: Problem) -> dict[str, object]:
    """What each step of ``preprocess`` removes. Gates are counted as two-input ANDs."""
    if not (isinstance(design, Design) and design.is_sequential and len(design.properties)):
        return {}

    def counts(step: Design) -> Array:
        return np.array((len(step.inputs), len(step.latches), to_aig(step).circuit.num_gates))

    removed: dict[str, Array] = {}
    left = counts(design)
    for name, step in proved_or_reduced(design, DEFAULT_EFFORT).steps:
        before, left = left, counts(step)
        removed[name] = removed.get(name, 0) + before - left
    rows = {name: dict(zip(_COUNTED, row.tolist(), strict=True)) for name, row in removed.items()}
    return {"reductions": rows, "reduced": dict(zip(_COUNTED, left.tolist(), strict=True))}


def _survey_seconds(cnf: Cnf) -> float:
    return min(_SURVEY_SECONDS, 0.05 + _SURVEY_SECONDS_PER_LITERAL * len(cnf.literals))


def _combinational(instance: Instance, bound: int | None) -> Combinational:
    design = instance.problem
    if isinstance(design, Design) and design.is_sequential and bound is None:
        free = replace(design, resets=ints(2 * design.latches))
        instance, bound = replace(instance, problem=free), 0
    return flatten(instance, bound, None).problem


def _size(problem: Problem) -> dict[str, object]:
    if isinstance(problem, Design):
        return {
            "inputs": len(problem.inputs),
            "latches": len(problem.latches),
            "outputs": len(problem.outputs),
            "properties": len(problem.properties),
            "constraints": len(problem.circuit.constraints),
            "gates": problem.circuit.num_gates,
            "depth": int(problem.circuit.levels().max()),
        }
    counts = np.bincount(from_cnf(problem).relations, minlength=len(Relation))
    return {
        "variables": problem.num_variables,
        "constraints": problem.num_constraints,
        "literals": len(problem.literals),
        "soft": int(np.count_nonzero(~problem.hard)),
        "relations": {relation.name.lower(): int(counts[relation]) for relation in Relation},
    }


def _structure(source: Source) -> dict[str, object]:
    """The circuit that is recovered from clauses, or that simplification finds in gates."""
    problem = source.view(discrete).representation
    if isinstance(problem, Circuit):
        circuit = source.view(as_circuit).representation
        counts = np.bincount(circuit.kinds, minlength=len(Kind))
        gates = {kind.name.lower(): int(counts[kind]) for kind in Kind if kind > Kind.INPUT}
        depth = int(circuit.levels().max())
        return {"independent_variables": len(circuit.inputs), "depth": depth, "gates": gates}
    recovery = recover(problem)
    gates, circuit = recovery.counts, recovery.view.representation
    return {
        "independent_variables": gates.pop("input"),
        "constants": gates.pop("constant"),
        "depth": int(circuit.levels()[recovery.view.maps[0].forward >> 1].max()),
        "gates": gates,
        "one_sided_gates": recovery.one_sided,
        "leftover_clauses": recovery.leftover_clauses,
        "xor_constraints": len(find_xors(problem)),
        "at_most_one_groups": len(find_at_most_ones(problem)),
    }


def _blocks(cnf: Cnf, method: str) -> dict[str, object]:
    view = partition(cnf, method, split=method == "consecutive")
    before = view.representation
    view = view.then((cluster if method == "structure" else propagate)(before))
    after = view.representation
    equal = equal_literals(view, cnf.num_variables)[1:]
    fixed = int(np.count_nonzero(equal <= 1))
    return {
        "before": _extent(before),
        "after": _extent(after),
        "fixed": fixed,
        "equivalent": int(np.count_nonzero(equal >> 1 != np.arange(1, len(equal) + 1))) - fixed,
        "refuted": after.is_refuted,
    }


def _extent(blocks: Blocks) -> dict[str, object]:
    size = None if blocks.is_refuted else round(blocks.search_space, 2)
    return {"blocks": blocks.num_blocks, "edges": count_edges(blocks), "log10_search_space": size}
