"""A design preprocessed as a design, and the answers that come back."""

import json
from random import Random

import pytest

from circuitsat import InputError, Instance, check, formats, inspect, lift, load, preprocess, solve
from circuitsat.pipeline.proof import certified
from circuitsat.pipeline.recipe_files import load_recipe
from circuitsat.pipeline.request import Request
from circuitsat.transform.circuit.expand import to_aig
from tests.helpers.commands import circuitsat
from tests.helpers.machines import EXAMPLES
from tests.helpers.oracles import shortest_bug
from tests.helpers.sequential import some_design
from tools.fuzz.pipeline import run_inline


def answer_to(path, engine):
    instance = load(path)
    request = Request(load_recipe("default").with_engines([engine, "ic3"]), proof=True, jobs=1)
    result = certified(run_inline(instance, job := request.job(instance)).conclusion(), job)
    return result.witness().encode() if result.proof is None else bytes(result.proof)


@pytest.fixture
def without_induction(monkeypatch):
    """It would prove most small designs before any reduction has its turn."""
    monkeypatch.setattr("circuitsat.pipeline.inductive.INDUCTION_SHARE", 0)


@pytest.mark.parametrize("seed", range(220))
def test_traces_and_certificates_come_back(seed, tmp_path, request):
    if seed < 150:
        request.getfixturevalue("without_induction")
    design, small, map = some_design(seed), tmp_path / "small.aig", tmp_path / "map"
    text, depth = formats.render(to_aig(design), "aag"), shortest_bug(design)
    preprocess(text, small, map, effort=Random(seed).choice((None, None, 0.001, 0)))
    result = lift(map, answer_to(small, "induction" if seed % 2 else "ic3"))
    if depth is None:
        assert result.status == "unsat"
        assert check(text, bytes(result.proof))
    else:
        assert result.depth >= depth
        assert check(text, result.witness.encode())


@pytest.fixture
def safe(tmp_path, without_induction):
    preprocess(EXAMPLES / "bmc_fixed.aag", tmp_path / "small.aag", tmp_path / "map")
    return tmp_path / "small.aag", tmp_path / "map"


def test_the_commands_lift_a_certificate(safe, tmp_path):
    (small, map), theirs, ours = safe, tmp_path / "theirs.aag", tmp_path / "ours.aig"
    assert (
        load(small).problem.circuit.num_gates
        < load(EXAMPLES / "bmc_fixed.aag").problem.circuit.num_gates
    )
    assert circuitsat("pipeline", small, "--proof", theirs).returncode == 20
    done = circuitsat("lift", map, theirs, "--proof", ours)
    assert (done.returncode, done.stderr) == (
        20,
        "unsat: the lifted certificate is checked against the original\n",
    )
    assert check(EXAMPLES / "bmc_fixed.aag", ours)
    done = circuitsat("lift", map, "-", "--proof", ours, input=b"0\nb0\n.\n")
    assert (done.returncode, ours.exists()) == (1, False)


def test_a_false_certificate_is_refused(tmp_path):
    small, map = tmp_path / "small.aig", tmp_path / "map"
    preprocess(EXAMPLES / "bmc.aag", small, map)
    with pytest.raises(InputError, match=r"does not lift.*Step fails"):
        lift(map, small)


def test_false_equalities_in_a_map_prove_nothing(tmp_path):
    small, map = tmp_path / "small.aig", tmp_path / "map"
    design = load(EXAMPLES / "bmc.aag").problem
    preprocess(EXAMPLES / "bmc.aag", small, map)
    count = len(design.inputs) + len(design.latches)
    never = f"aag {count} {count} 0 1 0\n" + "".join(f"{2 * n + 2}\n" for n in range(count)) + "0\n"
    map.write_text(json.dumps(json.loads(map.read_text()) | {"equalities": never}))
    with pytest.raises(InputError, match="Base fails"):
        lift(map, small)


@pytest.mark.parametrize(
    "damage", [{"latches": [9999]}, {"inputs": [0, 0]}, {"depth": 0}, {"equalities": "x"}]
)
def test_a_damaged_map_is_named(safe, damage):
    small, map = safe
    map.write_text(json.dumps(json.loads(map.read_text()) | damage))
    with pytest.raises(InputError, match="not a usable map"):
        lift(map, small)


def test_properties_keep_their_names_and_a_claim_must_cover_them_all(tmp_path):
    text = b"aag 3 1 2 0 0 2\n2\n4 2\n6 6\n6\n4\nb0 never\nb1 soon\n"
    small, map = tmp_path / "small.aig", tmp_path / "map"
    assert preprocess(text, small, map).problem.symbols.properties == {0: "never", 1: "soon"}
    assert lift(map, b"0\nb0\n.\n").status == "unknown"
    preprocess(text, small, map, property="soon")
    assert lift(map, solve(small).witness.encode()).property == 1


def test_inspect_says_what_each_reduction_removes(without_induction):
    design = to_aig(some_design(3))
    report = inspect(Instance(design, "aag"))
    assert sum(row["latches"] for row in report["reductions"].values()) > 0
    for key, total in (("latches", len(design.latches)), ("gates", design.circuit.num_gates)):
        assert (
            sum(row[key] for row in report["reductions"].values()) + report["reduced"][key] == total
        )


def test_an_inductive_design_loses_all_its_logic(tmp_path):
    source, small, map = EXAMPLES / "bmc_fixed.aag", tmp_path / "small.aig", tmp_path / "map"
    left = preprocess(source, small, map).problem
    assert (left.circuit.num_nodes, left.properties.any()) == (1, False)
    assert check(source, bytes(lift(map, answer_to(small, "ic3")).proof))
    assert list(inspect(source)["reductions"]) == ["k-induction"]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(b"aag 1 0 1 0 0 1\n2 2 1\n2\n", id="the step holds, the base does not"),
        pytest.param(b"aag 2 0 2 0 0 1\n2 0 1\n4 2\n4\n", id="the base fails in frame 1"),
        pytest.param(b"aag 1 0 1 0 0 2\n2 2\n2\n3\n", id="a property and its negation"),
        pytest.param(b"aag 1 0 1 0 0 2\n2 2\n2\n1\n", id="a property that is always true"),
    ],
)
def test_induction_keeps_a_bug(text, tmp_path):
    small, map = tmp_path / "small.aig", tmp_path / "map"
    preprocess(text, small, map)
    assert lift(map, solve(small).witness.encode()).status == "sat"


def test_a_vacuous_design_stays_vacuous(tmp_path):
    """The constraint holds only in frame 0, which makes the property inductive."""
    text = b"aag 4 1 2 0 1 1 1\n2\n4 1\n6 2\n8\n5\n8 4 6\n"
    small, map = tmp_path / "small.aig", tmp_path / "map"
    assert not preprocess(text, small, map).problem.properties.any()
    assert solve(small).vacuous_from == solve(text).vacuous_from == 1
    assert check(text, bytes(lift(map, answer_to(small, "ic3")).proof))
