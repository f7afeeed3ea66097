import json
import os
import subprocess
import sys

import numpy as np
import pytest

ON_FOUR_DEVICES = """
import json
from random import Random
import numpy as np
from circuitsat.engines.relaxation import jax_backend
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.descent import Descent
from circuitsat.engines.relaxation.terms import build_objective
from tests.helpers.hybrids import planted_cardinalities, solve_with

problem, found = planted_cardinalities(Random(3)), {}
for gradient in ("walsh", "fft", "bdd"):
    settings = {"gradient": gradient, "backend": "jax", "batch": 6, "polish": 0}
    outcome, model = solve_with("cls", problem, 5, **settings)
    found[gradient] = problem.cost(model), outcome.stats["backend"], outcome.stats["batch"]

objective = build_objective(problem, "fft")
backend = jax_backend.JaxBackend(objective)
points, coins = np.random.default_rng(0).random((2, problem.num_variables + 1, 8), np.float32)
points[0] = 0
arguments = Descent.starting_at(points, coins), np.ones((problem.num_constraints, 1), np.float32), 4
ours, theirs = (each.descend(*arguments)[0] for each in (backend, CpuBackend(objective)))
found["shards"] = [shard.data.shape[1] for shard in ours.point.addressable_shards]
found["apart"] = float(abs(np.asarray(ours.point) - theirs.point).max())
found["compilations"] = jax_backend._descend._cache_size()
found["largest_batch"] = backend.batch_size(2**30)
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    caches = tmp_path_factory.mktemp("caches")
    flags = {"XLA_FLAGS": "--xla_force_host_platform_device_count=4", "JAX_PLATFORMS": "cpu"}
    environment = os.environ | flags | {"XDG_CACHE_HOME": str(caches)}
    environment.pop("JAX_COMPILATION_CACHE_DIR", None)
    printed = subprocess.check_output([sys.executable, "-c", ON_FOUR_DEVICES], env=environment)
    return json.loads(printed) | {"cached": list((caches / "circuitsat" / "jax").iterdir())}


@pytest.mark.parametrize("gradient", ["walsh", "fft", "bdd"])
def test_each_gradient_solves_on_several_devices(run, gradient):
    assert run[gradient] == [0, "jax (4 cpu)", 8]


def test_the_batch_is_sharded_and_descends_as_on_the_cpu(run):
    assert run["shards"] == [2, 2, 2, 2]
    assert run["apart"] < 1e-3


def test_each_gradient_compiles_once_and_the_result_is_kept(run):
    assert run["compilations"] == 3
    assert run["cached"]


def test_the_batch_is_cut_to_fit_memory(run):
    assert 8 < run["largest_batch"] < 2**16


def test_the_product_tree_for_accelerators_equals_the_scan():
    from circuitsat.engines.relaxation import expansions, jax_forms

    p = np.random.default_rng(0).random((9, 1, 4), np.float32)
    constants = expansions.spectrum(9, 4), expansions.roots_of_unity(9) - 1
    arguments = p, *(constant[:, None, None].astype(np.complex64) for constant in constants)
    expected = np.asarray(jax_forms.fft_in_turn(*arguments))
    assert np.asarray(jax_forms.fft_as_tree(*arguments)) == pytest.approx(expected, abs=1e-5)
