"""A store saves work, and whatever it holds, it changes no verdict."""

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import numpy as np
import pytest

import circuitsat
from circuitsat.formats import store
from tools.fuzz.cases.circuits import aiger

SAFE, UNSAFE = (Path("bench_circuits", f"{name}.aag") for name in ("bmc_fixed", "bmc"))
COUNTERS = """module dut(input clk, up, spare);
  logic [5:0] a = 0, b = 0;
  always_ff @(posedge clk) if (up && a != 50) begin a <= a + 1; b <= b + STEP; end
  assert property (@(posedge clk) b != 60);
  cover property (@(posedge clk) a == 20);
endmodule
"""


@pytest.fixture
def solved(tmp_path, request):
    """Solves some text under one name, with one store."""

    def call(source, **options):
        text = (
            (request.config.rootpath / source).read_bytes() if isinstance(source, Path) else source
        )
        return circuitsat.solve(text, jobs=1, reuse=tmp_path / "store", **options)

    return call


def file_of(tmp_path):
    (file,) = (tmp_path / "store").iterdir()
    return file


@pytest.mark.parametrize(("design", "status"), [(SAFE, "unsat"), (UNSAFE, "sat")])
def test_the_second_run_needs_no_search(design, status, solved):
    first, second = solved(design), solved(design, engines="pxsat", proof=True)
    assert (first.status, second.status, second.engine) == (status, status, "reuse")
    assert second.confirmed
    assert (second.proof is not None) == (status == "unsat")


def test_a_stored_proof_hides_no_bug_and_a_stored_trace_invents_none(solved):
    statuses = [solved(design).status for design in (SAFE, UNSAFE, SAFE, UNSAFE)]
    assert statuses == ["unsat", "sat"] * 2
    assert solved(UNSAFE, bound=5).status == "bounded"


def test_a_store_of_other_designs_changes_no_verdict(solved):
    for seed in range(60):
        case = aiger(Random(seed))
        if case.is_sequential and not case.each:
            found = solved(case.text.encode(), engines="ic3")
            assert found.status == ("unsat" if case.least is None else "sat")


def test_an_interrupted_run_leaves_its_lemmas(solved, tmp_path):
    options = {"pipeline.effort": 0.02, "pipeline.without": "sweep"}
    assert solved(SAFE, engines="ic3", options=options).status == "unknown"
    (entry,) = store.read(file_of(tmp_path))
    assert (entry.properties, entry.circuit.num_gates > 10) == ({}, True)
    assert solved(SAFE, engines="ic3").status == "unsat"
    assert all(entry.properties for entry in store.read(file_of(tmp_path)))


def test_verilog_after_edits(tmp_path):
    def verified(text):
        (tmp_path / "dut.sv").write_text(text)
        done = circuitsat.verify(tmp_path / "dut.sv", jobs=1, reuse=tmp_path / "store")
        return [(f.status, f._result.engine == "reuse") for f in done.findings]

    plain = COUNTERS.replace("STEP", "1")
    assert verified(plain) == [("proved", False), ("reached", False)]
    assert verified(f"// A comment.\n{plain}") == [("proved", True), ("reached", True)]
    more = plain.replace(
        "logic [5:0] a", "logic q; always_ff @(posedge clk) q <= spare;\nlogic [5:0] a"
    )
    assert verified(more) == [("proved", True), ("reached", True)]
    assert verified(COUNTERS.replace("STEP", "2")) == [("fails", False), ("reached", True)]


def test_damage_costs_only_time(solved, tmp_path):
    solved(SAFE)
    file, random = file_of(tmp_path), np.random.default_rng(0)
    whole = file.read_bytes()
    with np.load(file) as stored:
        arrays = dict(stored)
    damaged = [b"", whole[: len(whole) // 2], whole.replace(b'"version": 1', b'"version": 2')]
    for key in [key for key in arrays if len(arrays[key])] * 3:
        changed = arrays[key].copy()
        changed[random.integers(len(changed))] ^= 1 << int(random.integers(7))
        np.savez(content := io.BytesIO(), **arrays | {key: changed})
        damaged.append(content.getvalue())
    for content in damaged:
        file.write_bytes(content)
        assert solved(UNSAFE).status == "sat"


def test_two_runs_at_once(solved, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        assert [found.status for found in pool.map(solved, (SAFE, UNSAFE))] == ["unsat", "sat"]
    assert store.read(file_of(tmp_path))


def test_the_oldest_files_make_room(tmp_path, monkeypatch, request):
    (tmp_path / "notes.txt").write_text("mine")
    paths = [request.config.rootpath / design for design in (SAFE, UNSAFE)]
    circuitsat.solve(paths[0], jobs=1, reuse=tmp_path)
    first = store.path_of(tmp_path, str(paths[0]))
    monkeypatch.setattr(store, "_LARGEST_FOLDER", first.stat().st_size)
    circuitsat.solve(paths[1], jobs=1, reuse=tmp_path)
    assert {*tmp_path.iterdir()} == {tmp_path / "notes.txt", store.path_of(tmp_path, str(paths[1]))}
