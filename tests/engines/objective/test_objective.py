"""Each part of the search on a circuit's inputs, against its definition."""

import subprocess
import sys
import threading
from itertools import product
from random import Random

import numpy as np
import pytest

import circuitsat
from circuitsat.engines.interface import Turn
from circuitsat.engines.objective.crossover import components
from circuitsat.engines.objective.descent import CpuGates
from circuitsat.engines.objective.flips import Flips
from circuitsat.engines.objective.stages import Descending
from circuitsat.engines.options import ClsOptions
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.objective.scored import Scored, as_scored, with_exact_blocks
from circuitsat.transform.source import Source
from tests.helpers.commands import ENVIRONMENT
from tests.helpers.encodings import random_encoding


def random_scored(seed, inputs=8, gates=40, hard=0, reach=99):
    random, builder = Random(seed), GateBuilder()
    literals = [builder.add_input() for _ in range(inputs)]
    for _ in range(gates):
        at = random.randrange(2, len(literals))
        near = literals[max(at - reach, 0) : at + 1]
        a, b, c = (x ^ random.getrandbits(1) for x in random.sample(near, 3))
        kind = random.choice((Kind.AND, Kind.XOR, Kind.ITE))
        literals.append(builder.ite(a, b, c) if kind == Kind.ITE else builder.gate(kind, [a, b]))
    kept = ints(sorted({x for x in random.sample(literals[inputs:], hard) if x > 1}))
    soft = ints([x ^ random.getrandbits(1) for x in literals if x > 1])
    weights = np.array([random.randint(1, 9) for _ in soft], float)
    return Scored(builder.finish(kept), kept, soft, weights)


def chances(scored, point):
    """Of each literal, with every gate's fan-ins taken for independent."""
    circuit, own, inputs = scored.circuit, [0.0, 1.0], iter(point)
    for node in range(1, circuit.num_nodes):
        kind, x = circuit.kinds[node], [own[literal] for literal in circuit.fanins_of(node)]
        if kind == Kind.INPUT:
            chance = float(next(inputs))
        elif kind == Kind.ITE:
            chance = x[0] * x[1] + (1 - x[0]) * x[2]
        else:
            chance = x[0] * x[1] if kind == Kind.AND else x[0] + x[1] - 2 * x[0] * x[1]
        own += chance, 1 - chance
    return np.array(own)


def cost(scored, point):
    return scored.weights @ (1 - chances(scored, point)[scored.soft])


def slopes_of(scored):
    return scored.slopes(scored.soft, scored.weights).astype(np.float32)


@pytest.mark.parametrize("seed", range(4))
def test_the_gradient_is_that_of_the_multilinear_gates(seed):
    scored, points = random_scored(seed), np.random.default_rng(seed).random((8, 8), np.float32)
    point, steps = points[:, 3].astype(float), np.eye(8) * 1e-5
    wanted = [(cost(scored, point + step) - cost(scored, point - step)) / 2e-5 for step in steps]
    found = CpuGates(scored).gradient(points, slopes_of(scored))[:, 3]
    assert found == pytest.approx(wanted, abs=1e-3)


def test_jax_takes_the_steps_of_the_kernel(tmp_path):
    script = """
import numpy as np
from circuitsat.engines.objective.jax_gates import JaxGates
from tests.engines.objective.test_objective import CpuGates, random_scored, slopes_of
scored, points = random_scored(1), np.random.default_rng(1).random((8, 8), np.float32)
ends = [each(scored).descend(points, slopes_of(scored), 5) for each in (CpuGates, JaxGates)]
print(np.abs(ends[0] - ends[1]).max(), np.abs(ends[0] - points).max())
"""
    environment = ENVIRONMENT | {"XDG_CACHE_HOME": str(tmp_path), "JAX_PLATFORMS": "cpu"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
    apart, moved = map(float, printed.split())
    assert apart < 1e-3 < 0.3 < moved


@pytest.mark.parametrize("seed", range(4))
def test_blocks_keep_the_function(seed):
    scored = random_scored(seed, inputs=6)
    exact = with_exact_blocks(scored)
    assert all(cost(scored, bits) == cost(exact, bits) for bits in product((0, 1), repeat=6))


def test_a_block_has_its_exact_chance():
    builder = GateBuilder()
    a, b, c = (builder.add_input() for _ in range(3))
    both = builder.gate(Kind.AND, [builder.gate(Kind.XOR, [a, b]), builder.ite(c, a, b)])
    scored = Scored(builder.finish(), ints(), ints([both ^ 1]), np.ones(1))
    point, wanted = (0.9, 0.2, 0.7), 0.9 * 0.8 * 0.7 + 0.1 * 0.2 * 0.3
    assert cost(with_exact_blocks(scored), point) == pytest.approx(wanted)
    assert cost(scored, point) != pytest.approx(wanted)


@pytest.mark.parametrize("seed", range(4))
def test_flips_keep_the_gates_and_the_score_up_to_date(seed):
    scored = random_scored(seed, inputs=30, gates=150, hard=5)
    flips, start = Flips(scored, seed), np.zeros(30, np.uint8)
    offset, visited = cost(scored, start) - flips.load(start)[1], set()
    for temperature in np.linspace(40, 0, 60):
        broken, found = flips.sweep(temperature, 50)
        bits = flips.nodes()[scored.circuit.inputs]
        values = chances(scored, bits)
        assert (flips.nodes() == values[::2]).all()
        assert (broken, found + offset) == ((1 - values[scored.hard]).sum(), cost(scored, bits))
        visited.add(bits.tobytes())
    assert len(visited) > 10


@pytest.mark.parametrize("seed", range(6))
def test_the_components_of_two_parents_add_up(seed):
    scored, random = random_scored(seed, 60, 50, reach=3), np.random.default_rng(seed)
    inputs, parents = scored.circuit.inputs, random.integers(2, size=(2, 60))
    one, other = (chances(scored, bits)[::2].astype(np.uint8) for bits in parents)
    parts = components(scored.muxes.ravel(), one, other)
    assert len(set(parts)) > 3
    for _ in range(5):
        mixed = np.where(random.integers(2, size=len(parts))[parts], one, other)
        assert (chances(scored, mixed[inputs])[::2] == mixed).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weight", [0, 2.0**62])
def test_a_constraint_that_never_holds_stays_broken_and_finite(weight):
    builder = GateBuilder()
    a, b = builder.add_input(), builder.add_input()
    hard = ints([builder.gate(Kind.AND, [a, b]), builder.gate(Kind.XOR, [a, b])])
    stage = Descending(
        Scored(builder.finish(hard), hard, ints([a]), np.full(1, weight)), ClsOptions(), 0
    )
    stage._flips.load(np.zeros(2, np.uint8))
    assert stage._flips.sweep(1.0, 10**6)[0] > 0
    assert stage.run(None, Turn(0.02)).status == "unknown"


def test_the_gates_that_encode_a_sum_make_no_circuit():
    random = Random(1)
    sums = [" ".join(f"+{random.randint(1, 99)} x{x}" for x in range(1, 21)) for _ in range(4)]
    text = f"min: {sums[0]} ;\n" + "".join(f"{terms} >= 500 ;\n" for terms in sums[1:])
    assert as_scored(Source(circuitsat.load(text.encode()).problem)) is None


@pytest.mark.parametrize("engine", ["cls", "bcsls", "pxsat"])
def test_each_stage_finds_the_optimum_that_cdcl_proves(engine):
    random = Random(5)
    clauses, _ = random_encoding(random, 9, 70)
    lines = [f"h {' '.join(map(str, clause))} 0" for clause in [*clauses, [78, 79]]]
    lines += [f"{random.randint(1, 9)} {random.choice((-x, x))} 0" for x in range(1, 80)]
    text = "\n".join([*lines, ""]).encode()
    proved = circuitsat.solve(text, engines=["cdcl"], jobs=1)
    enough = threading.Event()

    def watch(progress):
        if progress.cost == proved.cost:
            enough.set()

    found = circuitsat.solve(
        text, engines=engine, jobs=1, progress=watch, cancel=enough, timeout=60
    )
    assert (proved.status, found.cost) == ("optimum", proved.cost)
    assert "optima" in found.stages[-1].stats
