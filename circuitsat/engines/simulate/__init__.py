"""Engine ``simulate``: bit-parallel random simulation."""

from __future__ import annotations

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines.simulate.options import Options
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.transform.lowerings import as_circuit


def _create(circuit: Circuit, options: Options, seed: int) -> Engine:
    from circuitsat.engines.simulate.combinational import CombinationalSimulation

    return CombinationalSimulation(circuit, options, seed)


def _create_sequential(design: Design, options: Options, seed: int) -> Engine:
    from circuitsat.engines.simulate.search import Simulation

    return Simulation(design, options, seed)


ENGINE = EngineSpec(
    "random simulation, 512 runs at a time, that honours constraints",
    Options,
    lambda source, _: source.view(as_circuit),
    _create,
    _create_sequential,
)
