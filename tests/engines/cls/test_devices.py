"""Accelerators, by way of a stand-in plug-in that passes simulated devices off as GPUs."""

import json
import os
from contextlib import ExitStack
from random import Random

import pytest

from circuitsat import formats
from circuitsat.engines.relaxation import devices
from tests.helpers.commands import ENVIRONMENT, start
from tests.helpers.hybrids import planted_cardinalities
from tests.helpers.machines import pigeonhole

PLUGIN = """
import os

import jax
from jax._src import xla_bridge


def fail(message):
    def raising(*_, **__):
        raise jax.errors.JaxRuntimeError(message)

    return raising


def initialize():
    from circuitsat.engines.relaxation import jax_backend

    with open(os.environ["OPENED"], "a") as log:
        print(os.getpid(), file=log)
    state, full = os.environ["STATE"], fail("RESOURCE_EXHAUSTED: Out of memory")
    if state == "broken":
        xla_bridge.register_backend_factory("standin", fail("no driver"), fail_quietly=False)
    elif state != "absent":
        jax.default_backend = lambda: "gpu"
    if state == "full":
        jax.device_put = full
    if state == "filling":
        jax_backend._descend = full
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "jax_plugins").mkdir()
    (tmp_path / "jax_plugins" / "standin.py").write_text(PLUGIN)

    def solve(state, text, *words):
        (tmp_path / "in").write_bytes(text)
        environment = {
            "PYTHONPATH": os.pathsep.join((str(tmp_path), ENVIRONMENT.get("PYTHONPATH", "."))),
            "XLA_FLAGS": "--xla_force_host_platform_device_count=2",
            "JAX_PLATFORMS": "",
            "XDG_CACHE_HOME": str(tmp_path),
            "CUDA_VISIBLE_DEVICES": f"{os.getpid()}a,{os.getpid()}b",
            "OPENED": str(tmp_path / "opened"),
            "STATE": state,
        }
        words = tmp_path / "in", "--engines", "cls", "--json", tmp_path / "json", *words
        messages = start("pipeline", *words, extra_environment=environment).communicate()[1]
        report = json.loads((tmp_path / "json").read_text())
        backends = sorted(stage["stats"].get("backend", "") for stage in report["stages"][1:])
        return report, backends, messages

    return solve


SOLVABLE = formats.render(planted_cardinalities(Random(3)), "hybrid")


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ("broken", "no driver"),
        ("absent", "no GPU"),
        ("full", "EXHAUSTED"),
        ("filling", "EXHAUSTED"),
    ],
)
def test_the_cpu_takes_over_with_one_warning(run, state, cause):
    report, backends, messages = run(state, SOLVABLE, "--jobs", "1")
    assert (report["status"], backends) == ("sat", ["cpu"])
    (warning,) = report["failures"]
    assert "the CPU takes over" in warning
    assert cause in warning
    assert messages.count(warning) == 1


@pytest.mark.parametrize("backend", ["auto", "jax"])
def test_one_worker_owns_the_devices_and_no_other_opens_them(run, tmp_path, backend):
    settings = "--set", "pipeline.effort=0.05", "--set", f"cls.backend={backend}"
    report, backends, _ = run("working", pigeonhole(7), "--jobs", "3", *settings)
    assert (backends, report["failures"]) == (["cpu", "cpu", "jax (2 cpu)"], [])
    assert len((tmp_path / "opened").read_text().split()) == 1


def test_processes_may_own_different_devices(monkeypatch):
    held, own = [], os.getpid()

    def claims(listed):
        monkeypatch.setenv("CUDA_VISIBLE_DEVICES", ",".join(f"{own}-{n}" for n in listed))
        held.append({})
        monkeypatch.setattr(devices, "_claims", held[-1])
        return devices.owns_devices()

    assert [claims(x) for x in ([1, 2], [0, 1], [0], [3])] == [True, False, True, True]
    for claim in held:
        claim.get(own, ExitStack()).close()
