"""Where outputs go, what is left of earlier ones, and warnings about flags."""

import gzip
import json
import signal
import subprocess
from pathlib import Path

import pytest

from tests.helpers.commands import circuitsat, start, wait_until
from tests.helpers.machines import pigeonhole

WEIGHTED = "h 1 2 0\n5 -1 0\n7 -2 0\n"


def solve(cli, text, *words):
    Path("problem").write_bytes(text if isinstance(text, bytes) else text.encode())
    return cli("pipeline", "problem", "--jobs", 1, *words)


def test_an_output_on_standard_output_stands_alone(cli):
    assert json.loads(solve(cli, WEIGHTED, "--json", "-")[1])["cost"] == 5
    assert solve(cli, WEIGHTED, "--witness", "-")[1] == "o 5\ns OPTIMUM FOUND\nv 10\n"
    assert solve(cli, WEIGHTED, "--witness", "-", "--json", "/dev/stdout")[0] == 2


def test_outputs_are_compressed_by_name(cli):
    solve(cli, pigeonhole(3), "--proof", "p.gz", "--json", "r.json.gz")
    assert gzip.decompress(Path("p.gz").read_bytes()).endswith(b"0\n")
    assert json.loads(gzip.decompress(Path("r.json.gz").read_bytes()))["status"] == "unsat"


@pytest.mark.parametrize("name", ["p.drat", "p.drat.xz"])
def test_an_earlier_proof_does_not_outlive_a_model(cli, name):
    solve(cli, pigeonhole(3), "--proof", name)
    assert Path(name).exists()
    solve(cli, "p cnf 1 1\n1 0\n", "--proof", name)
    assert not Path(name).exists()
    Path(name).write_text("notes")
    solve(cli, "p cnf 1 1\n1 0\n", "--proof", name)
    assert Path(name).read_text() == "notes"


def test_the_waveform_of_a_removed_property_goes(cli):
    for text, left in (("aag 0 0 0 0 0 2\n1\n1\n", 2), ("aag 0 0 0 0 0 1\n1\n", 1)):
        solve(cli, text, "--all-properties", "--vcd", "bug.vcd")
        assert len(list(Path().glob("bug.b*.vcd"))) == left


def test_a_full_standard_output_does_not_lose_the_best_model(tmp_path):
    (tmp_path / "w.wcnf").write_text(WEIGHTED)
    with open("/dev/full", "w") as full:
        process = start("pipeline", "w.wcnf", "--witness", "best", cwd=tmp_path, stdout=full)
        assert "cannot write to standard output" in process.communicate()[1]
    assert (process.returncode, (tmp_path / "best").read_text().split()[:2]) == (1, ["o", "5"])


def test_a_proof_without_room_does_not_lose_the_verdict(tmp_path):
    (tmp_path / "php.cnf").write_bytes(pigeonhole(7))
    done = circuitsat(
        *("pipeline", "php.cnf", "--proof", "p.drat", "--jobs", 1),
        cwd=tmp_path,
        prelude="ulimit -f 4",
    )
    assert (done.returncode, done.stdout) == (1, "s UNSATISFIABLE\n")
    assert "p.drat: the proof is lost" in done.stderr
    assert not (tmp_path / "p.drat").exists()


def test_a_closed_terminal_ends_the_run_tidily(tmp_path):
    (tmp_path / "php.cnf").write_bytes(pigeonhole(16))
    process = start(
        *("pipeline", "php.cnf", "--proof", "p.drat"),
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
        extra_environment={"TMPDIR": str(tmp_path)},
    )
    wait_until(lambda: list(tmp_path.glob("circuitsat-*")))
    process.send_signal(signal.SIGHUP)
    assert (process.communicate()[0], process.returncode) == ("s UNKNOWN\n", 129)
    assert [path.name for path in tmp_path.iterdir()] == ["php.cnf"]


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["--bound", 3], "--bound has no effect"),
        (["--maxsat"], "its hard part stays hard"),
        (["--engines", "cdcl", "--set", "pxsat.alpha=1"], "--set pxsat.alpha has no effect"),
        (["--engines", "bcsls"], "ignore soft constraints"),
    ],
)
def test_a_flag_that_does_nothing_gets_a_warning(cli, words, warning):
    assert warning in solve(cli, WEIGHTED, *words)[2]
    assert "warning" not in solve(cli, WEIGHTED)[2]


def test_an_early_unknown_says_why(cli):
    assert "nothing left to try" in solve(cli, pigeonhole(6), "--engines", "gauss")[2]


def test_a_bare_trace_may_reach_any_property(cli):
    Path("two.aag").write_text("aag 2 1 1 0 0 2\n2\n4 2\n0\n4\n")
    Path("abc.cex").write_text("0\n1\n0# DONE\n")
    assert cli("check", "two.aag", "abc.cex")[:2] == (0, "valid: the trace reaches b1 in frame 1\n")
    Path("abc.cex").write_text("0\n0\n0# DONE\n")
    assert cli("check", "two.aag", "abc.cex")[0] == 3
