"""The example scripts run as their docstrings say, and the manual's examples hold."""

import doctest
import shlex
import shutil
import subprocess
import sys

import pytest

import circuitsat
from tests.helpers.commands import ENVIRONMENT, ROOT

MANUAL = ROOT / "docs" / "library.md"
EXPECTED = {
    "what_if.py": "without push: no bug up to frame 12\nwithout pop: no bug up to frame 12\n"
    "without data[0]: still fails, in frame 12\n",
    "good_enough.py": "good enough: ",
    "other_libraries.py": "py-aiger replays the trace to {'overrun': True}\n"
    "carry differs from majority: unsat\nthe round trip is equivalent: True\n",
    "stuck_at.py": "redundant: ",
    "peak_power.py": "17 of 17 lines switch, the most possible\n",
    "stimulus.py": "2000 legal transfers passed\n",
    "own_pipeline.py": "a checked counterexample ends in frame 12\n1\nb0\n",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_script(name):
    text = (ROOT / "pipelines" / name).read_text()
    if "``interop``" in text:
        pytest.importorskip("aiger"), pytest.importorskip("pyeda")
    if "Icarus" in text and not shutil.which("iverilog"):
        pytest.skip("needs Icarus Verilog")
    (usage,) = (line for line in text.splitlines() if line.strip().startswith("python "))
    command = [sys.executable, *shlex.split(usage)[1:]]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.stdout.startswith(EXPECTED[name]), done.stderr


def test_the_manual_is_right_and_complete(monkeypatch):
    pytest.importorskip("aiger"), pytest.importorskip("pyeda")
    monkeypatch.chdir(ROOT)
    text = MANUAL.read_text()
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)
    assert [name for name in circuitsat.__all__ if f"`{name}" not in text] == []
