"""Runs circuitsat and its peers side by side on lists of files, and checks every answer.

The process that starts the solvers imports neither NumPy nor circuitsat: a child's peak memory
starts from its parent's. Instances are read in worker processes, by ``instances``.
"""

import shutil


class BenchmarkError(Exception):
    """A suite, an argument or a results file is wrong. The message is one line."""


class NotApplicableError(Exception):
    """A solver cannot be asked this question, so the run is skipped."""


def abc_program() -> str:
    for name in ("berkeley-abc", "abc", "yosys-abc"):
        if shutil.which(name):
            return name
    raise BenchmarkError("ABC is not on the PATH; Debian's package is berkeley-abc")
