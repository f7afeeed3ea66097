"""Engine ``cdcl``: complete search with CaDiCaL and Kissat."""

from __future__ import annotations

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines.cdcl.options import Options
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def _lower(source: Source, options: Options) -> View[Cnf]:
    from circuitsat.transform.discrete import discrete
    from circuitsat.transform.lowerings import as_circuit, as_cnf

    if not options.cut_size or not isinstance(source.view(discrete).representation, Circuit):
        return source.view(as_cnf)
    from circuitsat.transform.mapping.frame import mapped_cnf

    circuit = source.view(as_circuit)
    return circuit.then(mapped_cnf(circuit.representation, options.width))


def _create(cnf: Cnf, options: Options, seed: int) -> Engine:
    if cnf.weights is not None:
        from circuitsat.engines._maxsat import ExactMaxSat

        return ExactMaxSat(cnf, seed)
    from circuitsat.engines.cdcl.plain import Plain

    return Plain(cnf, options, seed)


def _create_sequential(design: Design, options: Options, seed: int) -> Engine:
    from circuitsat.engines.cdcl.sequential import Sequential

    return Sequential(design, options, seed)


ENGINE = EngineSpec(
    "complete search with CaDiCaL and Kissat; bounded model checking on designs",
    Options,
    _lower,
    _create,
    _create_sequential,
    optimises=True,
)
