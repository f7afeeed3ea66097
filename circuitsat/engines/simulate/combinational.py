"""Simulation of a circuit without latches: a design whose every valid step is a model."""

from dataclasses import replace

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import SimulateOptions
from circuitsat.engines.simulate.search import Simulation
from circuitsat.model.arrays import TRUE, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


class CombinationalSimulation:
    def __init__(self, circuit: Circuit, options: SimulateOptions, seed: int) -> None:
        self._circuit = circuit
        design = Design(circuit, circuit.inputs, ints([TRUE]))
        self._simulation = Simulation(design, options, seed, Ledger.of(1))

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        outcome = self._simulation.run(advice, turn)
        if outcome.trace is None:
            return outcome
        return replace(outcome, evidence=self._circuit.on_inputs(outcome.trace.inputs[-1]))


def lower(source: Source, _: SimulateOptions) -> View[Circuit]:
    return source.view(as_circuit)


create = CombinationalSimulation
