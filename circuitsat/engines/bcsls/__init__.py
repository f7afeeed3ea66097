"""Engine ``bcsls``: justification-based local search on the circuit."""

from __future__ import annotations

import itertools

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines.bcsls.options import Options
from circuitsat.model.circuit import Circuit
from circuitsat.transform.lowerings import as_circuit


def _create(circuit: Circuit, options: Options, seed: int) -> Engine:
    from circuitsat.engines.bcsls.goals import with_split_goal
    from circuitsat.engines.bcsls.search import Search

    seeds = itertools.count(seed)
    return with_split_goal(circuit, lambda part: Search(part, options, next(seeds)))


ENGINE = EngineSpec(
    "local search that justifies gates, on the circuit itself",
    Options,
    lambda source, _: source.view(as_circuit),
    _create,
)
