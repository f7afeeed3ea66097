"""The three systems and the flags for soft constraints, from the command line."""

import json
import subprocess
import sys

import pytest

MIXED = """p cnf 6 5
1 -2 3 0
x 1 2 3 4 0
n 4 5 6 0
d 3 1 2 3 4 5 0
d -2 1 2 5 6 0
"""
# The three pairs cannot all differ, and the last two lines contradict each other.
FRUSTRATED = "p cnf 8 5\nx 1 2 0\nx 2 3 0\nx 1 3 0\nx 4 5 6 7 8 0\nx -4 5 6 7 8 0\n"


def pipeline(folder, text, *arguments):
    (folder / "input.cnf").write_text(text)
    command = [sys.executable, "-m", "circuitsat", "pipeline", str(folder / "input.cnf")]
    command += ["--jobs", "1", "--timeout", "60", "--json", str(folder / "out.json"), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done, json.loads((folder / "out.json").read_text())


@pytest.mark.parametrize(
    ("recipe", "statistic"),
    [("fouriersat", "walsh_terms"), ("gradsat", "sharing_ratio"), ("fastfouriersat", "fft_terms")],
)
def test_each_system_has_a_recipe(tmp_path, recipe, statistic):
    done, report = pipeline(tmp_path, MIXED, "--recipe", recipe)
    assert (done.returncode, report["engine"]) == (10, "cls")
    assert any(statistic in stage["stats"] for stage in report["stages"])


def test_a_tolerance_accepts_that_many_violations(tmp_path):
    done, report = pipeline(tmp_path, FRUSTRATED, "--engines", "cls", "--tolerance", "2")
    assert (done.returncode, report["cost"]) == (10, 2)


def test_maxsat_reports_the_best_cost(tmp_path):
    arguments = "--engines", "cls", "--maxsat", "--set", "pipeline.effort=0.05"
    done, report = pipeline(tmp_path, FRUSTRATED, *arguments)
    assert (done.returncode, report["cost"]) == (10, 2)
    assert "o 2\n" in done.stdout
