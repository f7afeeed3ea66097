"""A script or Makefile that was written for the released command line still runs."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tomllib

import pytest

import circuitsat
from tests.helpers.commands import COMMAND, ENVIRONMENT, ROOT, start
from tests.released.stored import SURFACE, flags_in, restore, run, run_all

pytestmark = pytest.mark.usefixtures("folder")
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs GNU Make")
needs_yosys = pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")

# A line, its exit code and a line of its answer. The tests of stored files have the other codes.
EXITS = [
    ("nonsense", 2, ""),
    ("pipeline unsat.cnf --engines induction --jobs 1", 20, "s UNSATISFIABLE"),
    ("pipeline safe.aag --engines simulate --set pipeline.effort=0.01 --jobs 1", 0, "2"),
    ("pipeline sat.cnf --expect sat,unsat,optimum,bounded,unknown", 0, "s SATISFIABLE"),
    ("pipeline sat.cnf --expect unsat --jobs 1", 3, "s SATISFIABLE"),
    ("pipeline broken.cnf --jobs 1", 1, ""),
    ("pipeline sat.cnf --engines nonsense --jobs 1", 2, ""),
    ("miter and.aag and.aag --jobs 1", 20, ""),
    ("miter and.aag or.aag --jobs 1", 10, ""),
    ("miter and.aag or.aag --expect unsat --jobs 1", 3, ""),
    ("miter and.aag missing.aag --jobs 1", 1, ""),
    ("check counter.aag counter.aiw", 0, "valid:.*"),
    ("check sat.cnf refuted.sol", 3, ""),
    ("check sat.cnf missing.sol", 1, ""),
    ("aigbmc 3 counter.aag --jobs 1", 0, "1"),
    ("aigbmc 2 counter.aag --jobs 1", 0, "2"),
    ("aigbmc safe.aag --jobs 1", 0, "0"),
    ("aigbmc safe.aag --engines simulate --set pipeline.effort=0.01 --jobs 1", 1, ""),
    ("batch sat.cnf --expect unsat", 3, ""),
    ("batch sat.cnf --resume", 2, ""),
    ("convert and.aag - --format cnf", 0, "p cnf .*"),
    ("convert broken.cnf out.aag", 1, ""),
    ("preprocess sat.cnf -o - --format cnf --map out.map", 0, "p cnf .*"),
    ("preprocess broken.cnf -o out.cnf --map out.map", 1, ""),
    ("lift counter.map refuted.sol", 0, "2"),
    ("lift sat.map refuted.sol", 20, "s UNSATISFIABLE"),
    ("lift sat.map unknown.sol --expect sat", 3, "s UNKNOWN"),
    ("lift sat.map sat.sol --instance unsat.cnf", 1, ""),
    ("inspect broken.cnf", 1, ""),
    ("options nonsense", 2, ""),
    ("synth missing.v -o out.aig", 1, ""),
    *((command, 2, "") for command in ("aigbmc", "check", "lift", "miter")),
]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    lines = [*(f"{name} --help" for name in SURFACE["commands"]), *(row[0] for row in EXITS)]
    return run_all(lines, restore(tmp_path_factory.mktemp("commands")))


def test_the_console_script_starts_the_command_line():
    target = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    script = f"import pkgutil, sys; sys.exit(pkgutil.resolve_name({target['circuitsat']!r})())"
    command = [sys.executable, "-c", script, "--version"]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, f"circuitsat {circuitsat.__version__}\n")


@pytest.mark.parametrize("command", SURFACE["commands"])
def test_a_command_has_its_flags(command, finished):
    released, done = SURFACE["commands"][command], finished[f"{command} --help"]
    flags = flags_in(done.stdout)
    assert done.returncode == 0
    assert [flag for flag in released["switches"].split() if flags.get(flag) is not False] == []
    assert [flag for flag in released["valued"].split() if not flags.get(flag)] == []
    for flag, choices in released.get("choices", {}).items():
        assert not set(choices) - set(flags[flag])


def test_every_option_is_listed_with_its_choices():
    done = run("options")
    listed = dict(re.findall(r"(?m)^ +([\w.-]+)=(.*)$", done.stdout))
    assert (done.returncode, SURFACE["options"].keys() - listed.keys()) == (0, set())
    for key, choices in SURFACE["choices"].items():
        assert not set(choices) - set(listed[key].rpartition("(")[2].rstrip(")").split(" | "))


def test_set_takes_every_key_and_the_stage_names_of_the_default_recipe():
    settings = SURFACE["options"] | {
        f"{stage}.{key.partition('.')[2]}": value
        for stage, engine in SURFACE["stages"].items()
        for key, value in SURFACE["options"].items()
        if key.startswith(f"{engine}.")
    }
    flags = " ".join(f"--set {key}={value}" for key, value in settings.items())
    done = run(f"pipeline sat.cnf --jobs 1 {flags}")
    assert done.returncode == 10, done.stderr


@pytest.mark.parametrize(("line", "code", "answer"), EXITS)
def test_an_exit_code(line, code, answer, finished):
    done = finished[line]
    assert done.returncode == code, done.stderr
    assert not answer or re.search(f"(?m)^{answer}$", done.stdout)


def test_a_signal_gives_128_and_its_number():
    os.mkfifo("pipe.cnf")
    # Opening the pipe waits until the command reads it, when its handlers are in place.
    with start("pipeline", "pipe.cnf") as process, open("pipe.cnf", "w"):
        process.terminate()
        assert process.wait(60) == 128 + signal.SIGTERM


@pytest.fixture(scope="module")
def rules():
    return run("--makefile").stdout.strip()


def make(rules, *words):
    own = {key: value for key, value in ENVIRONMENT.items() if not key.startswith(("MAKE", "MFL"))}
    command = ["make", "-f", rules, f"CIRCUITSAT={shlex.join(COMMAND)}", *words]
    return subprocess.run(command, env=own, capture_output=True, text=True, timeout=120)


@needs_make
@pytest.mark.parametrize(
    ("setting", "passed"),
    [
        ("CIRCUITSAT=marker", "marker pipeline"),
        ("CIRCUITSAT_FLAGS=--seed 77", "--seed 77"),
        ("YOSYS=marker", "--yosys.marker"),
        ("TOP=marker", "--top.marker"),
        ("VERILOG_FLAGS=marker", "--verilog-flags.marker"),
        ("YOSYS_SCRIPT=marker", "--script.marker"),
        ("MULTICLOCK=1", "--multiclock"),
    ],
)
def test_a_make_variable_reaches_the_command(setting, passed, rules):
    assert re.search(passed, make(rules, "--dry-run", "toggle.pass", setting).stdout)


@needs_make
@needs_yosys
def test_make_fails_a_bug_and_leaves_its_evidence(rules, folder):
    assert make(rules, "toggle.pass", "CIRCUITSAT_FLAGS=--jobs 1").returncode != 0
    made = {path.suffix[1:] for path in folder.glob("toggle.*")}
    assert made >= {"aig", "aim", "verdict", "aiw", "json", "vcd"}
    assert "pass" not in made
    assert (folder / "toggle.verdict").read_text() == "sat\n"
    assert json.loads((folder / "toggle.json").read_text())["status"] == "sat"


@needs_make
@pytest.mark.parametrize("kind", ["aig", "verdict", "aiw", "json", "vcd", "pass"])
def test_make_has_a_rule_from_systemverilog_to_each_target(kind, rules, folder):
    (folder / "toggle.v").rename("toggle.sv")
    assert make(rules, "--dry-run", f"toggle.{kind}").returncode == 0


@needs_make
@needs_yosys
def test_make_passes_a_correct_design(rules, folder):
    done = make(rules, "toggle.pass", "VERILOG_FLAGS=-DFIXED", "CIRCUITSAT_FLAGS=--jobs 1")
    assert done.returncode == 0, done.stderr
    assert (folder / "toggle.verdict").read_text() == "unsat\n"
    assert (folder / "toggle.pass").exists()
