"""The examples of the README and of the architecture page run as they are written."""

import re
import shlex
from pathlib import Path

import pytest

from circuitsat.engines._interface import Turn
from circuitsat.model.cnf import Cnf
from circuitsat.transform.source import Source
from tests.support.commands import ROOT, circuitsat

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_example_engine_solves_a_formula():
    scope = {"__name__": __name__}
    exec(blocks("docs/architecture.md", "python")[0], scope)
    spec = scope["ENGINE"]
    cnf = spec.lowering(Source(Cnf.from_clauses([[1], [-2]])), None).representation
    outcome = spec.create(cnf, spec.options(), 0).run(None, Turn(0.01))
    assert outcome.assignment[1:].tolist() == [1, 0]


def test_the_readme_script_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    script = blocks("README.md", "python")[0]
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", script)


def test_the_readme_commands_run(tmp_path):
    (tmp_path / "bench_circuits").symlink_to(ROOT / "bench_circuits")
    lines = [line for block in blocks("README.md", "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("circuitsat")]
    assert commands
    for words in commands:
        assert circuitsat(*words[1:], cwd=tmp_path).returncode in (0, 10, 20), words


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\(([^)#:]+)(?:#[^)]*)?\)", re.sub(r"(?s)(`+).*?\1", "", page.read_text())
    )
    assert [target for target in targets if not Path(page.parent, target).exists()] == []
