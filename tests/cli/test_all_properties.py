import itertools
import json
import os
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from circuitsat import Builder, formats, load
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.transform.circuit.expand import to_aig
from tests.helpers.machines import counter, equals
from tests.helpers.oracles import random_design, shortest_bug
from tests.helpers.waves import read_vcd


def save(builder):
    formats.write(to_aig(load(builder).problem), "d.aag")


def each(cli, *words):
    code, answer, _ = cli("pipeline", "d.aag", "--all-properties", "--json", "r.json", *words)
    return code, answer, json.loads(Path("r.json").read_text())


def pigeons_fit(builder, holes=16):
    rows = [[builder.input(f"p{p}h{h}") for h in range(holes)] for p in range(holes + 1)]
    pairs = itertools.combinations(rows, 2)
    apart = [~(a[h] & b[h]) for a, b in pairs for h in range(holes)]
    return builder.all_of([*map(builder.any_of, rows), *apart])


@pytest.fixture
def mixed(cli):
    builder = Builder()
    bits = counter(builder, 3, builder.input("enable"))
    builder.bad(equals(builder, bits, 2), "two")
    builder.bad(bits[0] & ~bits[0], "never")
    builder.bad(equals(builder, bits, 6), "six")
    save(builder)


@pytest.mark.usefixtures("mixed")
def test_each_property_gets_a_verdict_a_witness_and_a_waveform(cli):
    code, answer, report = each(cli, "--witness", "all.aiw", "--vcd", "bug.vcd")
    found = [(entry["name"], entry["status"]) for entry in report["properties"]]
    assert (code, found) == (10, [("two", "sat"), ("never", "unsat"), ("six", "sat")])
    assert (report["status"], report["property"]) == ("sat", 0)
    assert [block.split()[:2] for block in answer.split(".")[:-1]] == [
        ["1", "b0"],
        ["0", "b1"],
        ["1", "b2"],
    ]
    assert Path("all.aiw").read_text() == answer
    code, outcome, _ = cli("check", "d.aag", "all.aiw")
    assert (code, outcome.count("valid: the trace reaches")) == (0, 2)
    ends = {path.name: read_vcd(path.read_bytes())["count"][-1] for path in Path().glob("*.vcd")}
    assert ends == {"bug.b0.vcd": 2, "bug.b2.vcd": 6}


@pytest.mark.usefixtures("mixed")
@pytest.mark.parametrize(
    ("words", "code"),
    [
        (("--bound", 1), 0),
        (("--expect", "sat"), 3),
        (("--expect", "sat,unsat"), 0),
        (("--property", 0), 2),
        (("--proof", "p.aig"), 10),
    ],
)
def test_exit_codes(cli, words, code):
    assert cli("pipeline", "d.aag", "--all-properties", *words)[0] == code


@pytest.mark.usefixtures("mixed")
def test_a_numbered_waveform_does_not_overwrite_another_output(cli):
    words = "--all-properties", "--vcd", "w", "--witness", "w.b0"
    code, answer, messages = cli("pipeline", "d.aag", *words)
    assert (code, Path("w.b0").read_text(), Path("w.b2").exists()) == (1, answer, True)
    assert "w.b0: an output must not overwrite another output" in messages


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_agree_with_explicit_search(cli, seed):
    random = Random(seed)
    design = random_design(random, kinds=(Kind.AND,))
    more = [random.randrange(2 * design.circuit.num_nodes) for _ in range(3)]
    design = replace(design, properties=ints([*design.properties, *more]))
    formats.write(to_aig(design), "d.aag")
    depths = [shortest_bug(replace(design, properties=ints([bad]))) for bad in design.properties]
    code, _, report = each(cli, "--bound", 3, "--witness", "w", "--jobs", 1)
    fails = [depth is not None and depth <= 3 for depth in depths]
    assert [entry["status"] == "sat" for entry in report["properties"]] == fails
    assert all(entry["status"] != "unknown" for entry in report["properties"])
    assert (code == 10) == any(fails) == (cli("check", "d.aag", "w")[0] == 0)


def test_one_trace_and_one_proof_each_settle_many_properties(cli, monkeypatch):
    builder = Builder()
    bits = counter(builder, 3, True)
    for _ in range(20):
        builder.bad(equals(builder, bits, 3))
        builder.bad(False)
    save(builder)
    claims, judge = [], Arbiter._judge
    monkeypatch.setattr(Arbiter, "_judge", lambda *a: claims.append(a[2]) or judge(*a))
    report = each(cli, "--jobs", 1)[2]
    assert [entry["status"] for entry in report["properties"]] == ["sat", "unsat"] * 20
    assert [len(claim.properties) for claim in claims] == [20, 20]


def test_hard_properties_do_not_starve_the_others(cli):
    builder = Builder()
    easy = builder.input("easy")
    hard = pigeons_fit(builder)
    for bad in (hard, hard, easy & ~easy, hard, easy, hard, False):
        builder.bad(bad)
    save(builder)
    code, answer, report = each(cli, "--set", "pipeline.effort=1", "--jobs", 1)
    settled = {e["property"]: e["status"] for e in report["properties"] if e["status"] != "unknown"}
    assert (code, settled) == (10, {2: "unsat", 4: "sat", 6: "unsat"})
    assert answer.startswith("2\nb0\n.\n2\nb1\n.\n0\nb2\n.\n")


def test_the_time_limit_ends_the_whole_run(cli):
    builder = Builder()
    hard = pigeons_fit(builder)
    builder.bad(hard)
    builder.bad(hard)
    save(builder)
    assert each(cli, "--timeout", 0.5, "--expect", "unsat")[:2] == (3, "2\nb0\n.\n2\nb1\n.\n")


def test_a_run_that_ends_while_reading_reports_no_properties(cli):
    os.mkfifo("stalled")
    cli("pipeline", "stalled", "--all-properties", "--timeout", 0.1, "--json", "report.json")
    report = json.loads(Path("report.json").read_text())
    assert (report["status"], report["properties"]) == ("unknown", [])
