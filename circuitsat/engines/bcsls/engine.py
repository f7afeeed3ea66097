"""Sets BC-SLS up on a circuit."""

from __future__ import annotations

import itertools

from circuitsat.engines.bcsls.goals import with_split_goal
from circuitsat.engines.bcsls.options import Options
from circuitsat.engines.bcsls.search import Bcsls
from circuitsat.engines.interface import Engine
from circuitsat.model.circuit import Circuit
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def lower(source: Source, _: Options) -> View[Circuit]:
    return source.view(as_circuit)


def create(circuit: Circuit, options: Options, seed: int) -> Engine:
    seeds = itertools.count(seed)
    return with_split_goal(circuit, lambda part: Bcsls(part, options, next(seeds)))
