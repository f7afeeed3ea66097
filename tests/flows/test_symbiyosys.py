import shutil
import subprocess

import pytest

from tests.helpers.commands import circuitsat, start
from tests.helpers.machines import EXAMPLES

BUGGY, FIXED = EXAMPLES / "bmc.aag", EXAMPLES / "bmc_fixed.aag"


def as_sby_reads(process):
    """The exit code, the cleared frames, and the lines from the status on."""
    lines = process.communicate()[0].splitlines()
    status = next((at for at, line in enumerate(lines) if line in ("0", "1", "2")), len(lines))
    cleared = [int(line[1:]) for line in lines[:status] if line.startswith("u")]
    assert cleared == sorted(set(cleared))
    return process.returncode, cleared, lines[status:]


def aigbmc(*words):
    return start("aigbmc", *words, stderr=subprocess.STDOUT)


def suprove(*words):
    return start("suprove", *words, stderr=subprocess.STDOUT)


def test_a_bug_within_the_bound_comes_with_its_witness():
    code, cleared, witness = as_sby_reads(aigbmc(12, "--jobs", 1, BUGGY))
    assert (code, witness[:2], witness[-1], len(witness)) == (0, ["1", "b0"], ".", 4 + 13)
    assert all(frame < 12 for frame in cleared)
    assert circuitsat("check", BUGGY, "-", input="\n".join(witness).encode()).returncode == 0


def test_status_2_needs_every_frame_of_the_bound():
    code, cleared, witness = as_sby_reads(aigbmc(11, BUGGY))
    assert (code, cleared[-1], witness) == (0, 11, ["2", "b0", "."])


@pytest.mark.parametrize(("bound", "status"), [((), "0"), ((10**6,), "2")])
def test_a_proof_passes(bound, status):
    assert as_sby_reads(aigbmc(*bound, FIXED))[::2] == (0, [status, "b0", "."])


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ((20, "--timeout", 0, BUGGY), 1),
        ((5, "--engines", "simulate", "--set", "pipeline.effort=0.01", BUGGY), 1),
        ((20, "unreadable\n2\n.aig"), 1),
        ((20, EXAMPLES / "philosophers.bc"), 1),
        (("u", BUGGY), 2),
    ],
)
def test_giving_up_prints_no_status(words, code):
    assert as_sby_reads(aigbmc(*words))[::2] == (code, [])


def test_a_witness_without_latches_has_no_empty_line_for_sby_to_drop(tmp_path):
    (tmp_path / "d.aag").write_text("aag 1 1 0 0 0 1\n2\n2\n")
    assert as_sby_reads(aigbmc(3, tmp_path / "d.aag"))[2] == ["1", "b0", "", "1", "."]
    (tmp_path / "d.ywa").touch()
    assert as_sby_reads(aigbmc(3, tmp_path / "d.aag"))[2] == ["1", "b0", "0", "1", "."]


def test_a_signal_prints_no_status():
    process = aigbmc("--engines", "cdcl", "--jobs", 1, FIXED)
    assert process.stdout.readline().startswith("u")
    process.terminate()
    rest = process.stdout.read().splitlines()
    process.communicate()
    assert (process.returncode, rest[-1]) == (143, "circuitsat: interrupted without a verdict")
    assert not {"0", "1", "2"} & set(rest)


@pytest.mark.skipif(not shutil.which("sby"), reason="needs SymbiYosys")
@pytest.mark.parametrize(
    ("task", "flags", "outcome"),
    [
        ("arbiter", "", "PASS"),
        ("credits", "", "FAIL"),
        ("credits", "--timeout 0", "ERROR"),
        ("arbiter", "--timeout 0", "UNKNOWN"),
    ],
)
def test_with_symbiyosys(folder, environment, task, flags, outcome):
    environment |= {name.upper(): f"circuitsat {name} {flags}" for name in ("aigbmc", "suprove")}
    options = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    done = subprocess.run(["sby", "designs.sby", task], timeout=300, **options)
    assert f"DONE ({outcome}," in done.stdout
    assert "circuitsat " in done.stdout


@pytest.mark.parametrize(
    ("words", "start"),
    [((FIXED,), ["0", "b0"]), ((BUGGY,), ["1", "b0"]), ((FIXED, "--timeout", 0), ["2", "b0"])],
)
def test_suprove_says_pass_fail_or_unknown(words, start):
    code, _, lines = as_sby_reads(suprove(*words))
    assert (code, lines[:2]) == (0, start)


@pytest.mark.parametrize(("following", "start"), [(0, ["0", "j0"]), (3, ["1", "j0"])])
def test_suprove_in_live_mode_checks_the_justice_property(tmp_path, following, start):
    (tmp_path / "d.aag").write_text(f"aag 1 0 1 0 0 1 0 1\n2 {following}\n0\n1\n2\n")
    code, _, lines = as_sby_reads(suprove("+simple_liveness", tmp_path / "d.aag"))
    assert (code, lines[:2]) == (0, start)


def test_live_mode_does_not_pass_a_file_without_liveness():
    assert as_sby_reads(suprove("+simple_liveness", FIXED))[::2] == (1, [])
