"""The benchmark of reduced designs."""

import shutil
import sys

import pytest

from tests.helpers.machines import EXAMPLES
from tools.benchmark.suites import Case
from tools.micro.reductions import OURS, examine

pytestmark = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
WRONG_TRACE = (sys.executable, "-c", r"print('1\nb0\n\n.')")
SILENT = (sys.executable, "-c", "")


@pytest.mark.parametrize(
    ("name", "expected", "outcome"),
    [("bmc.aag", "sat", "trace lifts"), ("bmc_fixed.aag", "unsat", "certificate lifts")],
)
def test_only_a_right_answer_counts_as_lifted(name, expected, outcome):
    _, theirs, outcomes = examine(
        [OURS, SILENT, WRONG_TRACE], 60, Case("", EXAMPLES / name, expected)
    )
    assert theirs is not None
    assert outcomes[:2] == [outcome, "no answer"]
    assert outcomes[2].startswith("FAILED")
