import os

import pytest

from circuitsat import Builder, SolverError, solve
from circuitsat.workers import machine, memory
from circuitsat.workers.pool import Limits
from tests.helpers.machines import counter, equals

MEGABYTE = 2**20
V2 = "0::/jobs/one\n", "1 0 0:1 / {}/a\\040b rw - cgroup2 cgroup2 rw\n"
V1 = (
    "4:memory:/box/job\n1:cpu,cpuacct:/box/job\n",
    "1 0 0:1 /box {0}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
    "2 0 0:2 / {0}/memory rw shared:7 - cgroup cgroup rw,memory\n",
)


@pytest.fixture
def limits(tmp_path, monkeypatch):
    """Of a machine with 64 cores and 4 GB."""
    monkeypatch.setattr(machine, "_PROC", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 4096, "SC_PAGE_SIZE": MEGABYTE}.get)
    for name in [name for name in os.environ if name.startswith("SLURM")]:
        monkeypatch.delenv(name)

    def read(groups, files):
        files = files | {"cgroup": groups[0], "mountinfo": groups[1].format(tmp_path)}
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(content))
        return machine.usable_cores(), machine.usable_megabytes()

    return read


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        (("", ""), {}, (64, 4096)),
        (V2, {"a b/cpu.max": "max 100000", "a b/jobs/one/memory.max": "max"}, (64, 4096)),
        (V2, {"a b/cpu.max": "250000 100000", "a b/memory.high": 300 * MEGABYTE}, (3, 300)),
        (V2, {"a b/jobs/cpu.max": "200 100", "a b/jobs/one/cpu.max": "800 100"}, (2, 4096)),
        (V2, {"a b/jobs/two/memory.max": 1, "a b/jobs/memory.max": 90 * MEGABYTE}, (64, 90)),
        (V1, {"cpu/job/cpu.cfs_quota_us": 400, "cpu/job/cpu.cfs_period_us": 100}, (4, 4096)),
        (V1, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, (64, 4096)),
        (V1, {"memory/box/memory.limit_in_bytes": 500 * MEGABYTE}, (64, 500)),
    ],
)
def test_control_groups(limits, groups, files, expected):
    assert limits(groups, files) == expected


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"CPUS_PER_TASK": "4", "CPUS_ON_NODE": "8", "MEM_PER_CPU": "100"}, (4, 800)),
        ({"CPUS_ON_NODE": "8", "MEM_PER_NODE": "1000"}, (8, 1000)),
        ({"CPUS_ON_NODE": "2(x3)", "MEM_PER_NODE": "0"}, (64, 4096)),
    ],
)
def test_slurm(limits, monkeypatch, variables, expected):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert limits(("", ""), {}) == expected


@pytest.mark.parametrize(
    ("given", "sizes", "crowded", "ended"),
    [
        (Limits(), (200, 250), set(), set()),
        (Limits(), (200, 350), {1}, set()),
        (Limits(), (450, 350), {0}, {0}),
        (Limits(shares_machine=True), (200, 100), {0}, set()),
        (Limits(2000), (900, 1600), {1}, set()),
        (Limits(100), (101, 10), {0}, {0}),
    ],
)
def test_who_gives_way_on_four_cores_and_1000_mb(monkeypatch, given, sizes, crowded, ended):
    monkeypatch.setattr(memory, "_SECONDS_BETWEEN_LOOKS", -1)
    monkeypatch.setattr(memory, "usable_cores", lambda: 4)
    monkeypatch.setattr(memory, "usable_megabytes", lambda: 1000)
    monkeypatch.setattr(memory, "resident_megabytes", sizes.__getitem__)
    guard = memory.MemoryGuard(given)
    assert (set(guard.look({0: 0, 1: 1})), guard.crowded) == (ended, crowded)


def far_bug():
    builder = Builder()
    bits = counter(builder, 40, True)
    builder.constrain(builder.parity([builder.input(f"i{n}") for n in range(60)]))
    builder.bad(equals(builder, bits, 2**39))
    return builder


def test_an_unrolling_that_outgrows_its_memory_starts_afresh_and_then_stops(monkeypatch):
    sizes = []
    monkeypatch.setattr(memory.MemoryGuard, "look", crowded_after_growth(sizes))
    options = {"pipeline.longest_round": 0.02, "pipeline.effort": 1000}
    result = solve(far_bug(), engines="cdcl", jobs=1, options=options, timeout=120)
    assert (result.status, result.failures) == ("unknown", ())
    assert result.stages[-1].stats["out_of_memory"] == "stopped"
    assert max(sizes) < 2 * (sizes[0] + 100)


def crowded_after_growth(sizes):
    """A worker is crowded once it has grown by 100 MB, whatever it has inherited."""

    def look(guard, pids):
        sizes.extend(map(machine.resident_megabytes, pids.values()))
        guard.crowded = set(pids) if sizes[-1] > sizes[0] + 100 else set()
        return {}

    return look


def test_a_run_that_cannot_shrink_ends_with_the_reason(monkeypatch):
    monkeypatch.setattr(memory, "usable_megabytes", lambda: 4)
    with pytest.raises(SolverError, match="exceeded 75% of the 4 MB"):
        solve(far_bug(), jobs=1, timeout=60)
