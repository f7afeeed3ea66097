from random import Random

import numpy as np
import pytest

from bench_circuits.multipliers import multiplier
from circuitsat import load
from circuitsat.engines.interface import Turn
from circuitsat.engines.options import SweepOptions
from circuitsat.engines.sweep import engine
from circuitsat.model.evidence import Status
from circuitsat.support.dispatch import vector_kernel
from circuitsat.transform.circuit.extend import constrained
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.sweep.allowance import Allowance
from circuitsat.transform.sweep.passes import narrowed
from tests.helpers.multipliers import difference
from tests.helpers.oracles import random_circuit


def rows(width):
    return (np.arange(1 << width)[:, None] >> np.arange(width) & 1).astype(np.uint8)


@pytest.mark.parametrize("seed", range(30))
def test_a_cover_keeps_its_function_as_a_diagram(seed):
    random, width = Random(seed), 3 + seed % 5
    cubes = ["".join(random.choices("01-", [3, 3, 1], k=width)) for _ in range(4 + seed)]
    names = " ".join(f"x{at}" for at in range(width))
    text = f".model m\n.inputs {names}\n.outputs y\n.names {names} y\n"
    design = load((text + "".join(f"{cube} 1\n" for cube in cubes) + ".end\n").encode()).problem
    rewriter = Rewriter(design.circuit, design.outputs)
    rewriter.hash()
    output = int(rewriter.view().images(design.outputs)[0])
    goal = constrained(rewriter.circuit, np.int32([output]))
    view = rewriter.view().then(narrowed(goal).view())
    for row in rows(width):
        expected = any(
            all(c in ("-", str(x)) for c, x in zip(cube, row, strict=True)) for cube in cubes
        )
        values = view.push(design.circuit.on_inputs(row))
        assert view.representation.is_satisfied_by(values) == expected


@pytest.mark.parametrize("portable", ["0", "1"])
@pytest.mark.parametrize("seed", range(25))
def test_enumeration_finds_a_model_exactly_if_there_is_one(seed, portable, monkeypatch):
    monkeypatch.setenv("CIRCUITSAT_PORTABLE", portable)
    raw = random_circuit(Random(seed), inputs=2 + seed % 10, gates=40, constraints=1 + seed % 5)
    circuit = narrowed(raw).circuit
    kernel = vector_kernel("circuitsat.engines.sweep.exhaustive")
    found = kernel.Enumeration(circuit).search(0, 4)
    candidates = rows(len(circuit.inputs)) if found is None else [found]
    assert any(circuit.is_satisfied_by(circuit.on_inputs(x)) for x in candidates) == (
        found is not None
    )


@pytest.mark.parametrize("has_fault", [False, True])
def test_the_engine_tries_every_input_where_sweeping_is_dearer(has_fault, monkeypatch):
    """The fault shows only if all inputs are true, which is in the last block."""
    monkeypatch.setattr(engine, "_LEAST_SWEEPING", 0)
    monkeypatch.setattr(engine, "_SECONDS_A_NODE", 1e-15)
    product = (
        "1 sort bitvec 9\n2 sort bitvec 18\n3 input 1\n4 input 1\n5 uext 2 3 9\n6 uext 2 4 9\n"
    )
    product += "7 mul 2 5 6\n8 sort bitvec 1\n9 concat 2 3 4\n10 redand 8 9\n11 uext 2 10 17\n"
    product += f"12 xor 2 7 11\n13 output {12 if has_fault else 7}\n"
    circuit = difference(product, multiplier(9, "booth", "dadda", "select"))
    outcome = engine.Sweep(circuit, SweepOptions(), 0).run(None, Turn(10))
    assert outcome.status == (Status.SAT if has_fault else Status.UNSAT)
    assert not has_fault or outcome.assignment[circuit.inputs].all()


def test_a_long_run_of_failures_costs_little():
    allowance, spent = Allowance(200), []
    for _ in range(10_000):
        if effort := allowance.next(0):
            allowance.failed(effort)
            spent.append(effort)
    assert sum(spent) < 200 * min(spent)
