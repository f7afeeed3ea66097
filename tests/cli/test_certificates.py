"""``--proof`` on circuits, from every command and engine that proves."""

import json
import shutil
from pathlib import Path

import pytest

from circuitsat import Builder, check, convert, solve
from tests.helpers.machines import EXAMPLES, counter, pigeonhole

SAFE, BUGGY = str(EXAMPLES / "bmc_fixed.aag"), str(EXAMPLES / "bmc.aag")


def pipeline_of(stages, reset=False):
    """A one-hot token ring; its property is inductive only at a depth of about its length."""
    builder = Builder()
    start = builder.latch("start", reset=None)
    builder.set_next(start, start)
    builder.constrain(~(builder.input("noise") & start))
    chain = [
        builder.latch(f"s{n}", reset=start & ~start if reset else False) for n in range(stages)
    ]
    for latch, value in zip(chain, [False, *chain], strict=False):
        builder.set_next(latch, value)
    builder.bad(chain[-1])
    return builder


@pytest.mark.parametrize("engines", ["ic3", "induction", "sweep", "sweep,induction", None])
@pytest.mark.parametrize("reset", [False, True])
def test_each_prover_gives_a_certificate(engines, reset):
    design = pipeline_of(6, reset)
    result = solve(design, engines=engines, proof=True, jobs=1, timeout=60)
    assert result.status == "unsat"
    assert check(design, result.proof)
    assert solve(design, engines=engines, jobs=1).proof is None


@pytest.mark.parametrize("name", ["proof.aig", "proof.aag", "proof.aig.gz", "proof"])
def test_check_accepts_what_pipeline_writes_and_only_for_that_design(cli, name):
    assert cli("pipeline", SAFE, "--proof", name)[0] == 20
    assert Path(name).read_bytes().startswith(b"aag") == name.endswith(".aag")
    code, verdict, _ = cli("check", SAFE, name)
    assert (code, verdict.startswith("valid: the certificate proves")) == (0, True)
    code, verdict, _ = cli("check", BUGGY, name)
    assert (code, "invalid: Transition fails" in verdict) == (3, True)
    assert cli("pipeline", BUGGY, "--proof", name)[0] == 10
    assert not Path(name).exists()


def test_a_design_at_the_path_of_the_proof_is_not_removed(cli):
    shutil.copy(SAFE, "mine.aag")
    assert cli("pipeline", BUGGY, "--proof", "mine.aag")[0] == 10
    assert Path("mine.aag").read_bytes() == Path(SAFE).read_bytes()


def test_one_certificate_covers_all_the_properties_that_hold(cli):
    builder = pipeline_of(4)
    enable = builder.input("enable")
    left, right = counter(builder, 3, enable, "a"), counter(builder, 3, enable, "b")
    builder.bad(left[2] ^ right[2])
    convert(builder, "safe.aag")
    builder.bad(left[1])
    convert(builder, "mixed.aag")
    for name, code in (("safe.aag", 20), ("mixed.aag", 10)):
        assert cli("pipeline", name, "--all-properties", "--proof", "p.aig")[0] == code
        assert [cli("check", name, "p.aig", "--property", n)[0] for n in (0, 1)] == [0, 0]
        assert cli("check", name, "p.aig")[0] == (0 if code == 20 else 3)


@pytest.mark.parametrize("text", [Path(SAFE).read_bytes(), b"aag 3 2 0 2 1\n2\n4\n6\n2\n6 2 4\n"])
def test_a_miter_is_written_beside_its_certificate(cli, text):
    Path("a.aag").write_bytes(text)
    assert cli("miter", "a.aag", "a.aag", "--write", "m.aig", "--proof", "p.aig")[0] == 20
    assert cli("check", "m.aig", "p.aig")[0] == 0


def test_a_written_miter_differs_if_any_output_does(cli):
    Path("a.aag").write_bytes(b"aag 1 1 0 2 0\n2\n2\n2\n")
    Path("b.aag").write_bytes(b"aag 1 1 0 2 0\n2\n2\n3\n")
    assert cli("miter", "a.aag", "b.aag", "--write", "m.aig")[0] == 10
    assert cli("pipeline", "m.aig")[0] == 10


def test_a_batch_keeps_the_evidence_of_each_unsat(cli):
    Path("holes.cnf").write_bytes(pigeonhole(3))
    Path("soft.wcnf").write_text("h 1 0\nh -1 0\n2 1 0\n")
    words = "batch", SAFE, BUGGY, "holes.cnf", "soft.wcnf", "--json", "r.jsonl", "--resume"
    assert cli(*words)[0] == 0
    assert cli(*words, "--proofs", "proofs")[0] == 0
    records = [json.loads(line) for line in Path("r.jsonl").read_text().splitlines()]
    proofs = {record["file"]: record["proof"] for record in records}
    assert (proofs[BUGGY], proofs["soft.wcnf"]) == (None, None)
    assert check(SAFE, proofs[SAFE])
    assert Path(proofs["holes.cnf"]).read_text().endswith("0\n")
