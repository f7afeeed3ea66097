import re
import sys
from pathlib import Path

import pytest

from tests.helpers.commands import ENVIRONMENT, ROOT, circuitsat
from tests.helpers.machines import EXAMPLES

COMMANDS = sorted(path.stem for path in (ROOT / "circuitsat/cli/commands").glob("[a-z]*.py"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_docs_have_every_flag(cli, command):
    code, text, _ = cli(command, "--help")
    assert code == 0
    assert f"circuitsat {command}" in text.partition("examples:")[2]
    assert command in cli("--help")[1]
    if command in ("pipeline", "miter", "check", "aigbmc", "options"):
        manual = (ROOT / "docs/command-line.md").read_text()
        assert {flag for flag in re.findall(r"--[a-z-]+", text) if flag not in manual} == set()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "give a command"),
        (("pipline", "d.aig"), "did you mean 'pipeline'?"),
        (("pipeline", "d.aig", "--timout=3"), "did you mean '--timeout'?"),
        (("pipeline", "d.aig", "e.aig"), "unexpected argument 'e.aig'"),
        (("pipeline", "d.aig", "--bound", "x"), "'x' is not a whole number"),
        (("pipeline", "d.aig", "--plot", "p.bmp"), "must end in .png, .svg or .pdf"),
    ],
)
def test_bad_usage_is_one_line(cli, words, message):
    code, answer, messages = cli(*words)
    assert (code, answer, messages.count("\n")) == (2, "", 1)
    assert message in messages


def test_a_file_name_may_start_with_a_dash(cli):
    Path("-f").write_text("p cnf 1 1\n1 0\n")
    assert cli("pipeline", "-q", "--", "-f") == (10, "s SATISFIABLE\nv 1 0\n", "")


@pytest.mark.parametrize("command", ["pipeline", "inspect"])
def test_a_missing_extra_is_named_before_any_work(cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    line = "circuitsat: --plot needs matplotlib: pip install 'circuitsat[plot]'\n"
    assert cli(command, EXAMPLES / "bmc.aag", "--plot", "p.png") == (2, "", line)


def test_a_plain_run_imports_no_optional_library(monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "PYTHONVERBOSE", "1")
    done = circuitsat("pipeline", "-", "--engines", "cdcl", input=b"aag 1 1 0 1 0\n2\n2\n")
    imported = set(re.findall(r"^import '(\w+)", done.stderr, re.MULTILINE))
    assert (done.returncode, "numpy" in imported) == (10, True)
    assert not imported & {"vcd", "matplotlib", "scipy", "networkx", "jax", "distributed"}
