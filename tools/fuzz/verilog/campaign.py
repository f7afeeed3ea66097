"""Generates designs, has them simulated, and compares."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from tools.fuzz.verilog.comparison import difference
from tools.fuzz.verilog.designs import generated
from tools.fuzz.verilog.simulators import SIMULATORS, observe


class Finding(NamedTuple):
    name: str
    kind: Literal["agreed", "differed", "skipped"]
    """A design is skipped if the simulator cannot run it."""
    cause: str = ""


def examine(oracle: str, seeds: range, folder: Path) -> Iterator[Finding]:
    """Only the files of the designs that have not agreed stay in the folder."""
    simulator, size = SIMULATORS[oracle]
    for first in range(0, len(seeds), size):
        cases = [generated(seed, oracle) for seed in seeds[first : first + size]]
        for name, text in (file for case in cases for file in case.files.items()):
            (folder / name).write_text(text)
        observed = observe(simulator, cases, folder)
        for case in cases:
            if isinstance(theirs := observed[case.name], str):
                yield Finding(case.name, "skipped", theirs)
            elif cause := difference(case, theirs, folder):
                yield Finding(case.name, "differed", cause)
            else:
                yield Finding(case.name, "agreed")
                for name in case.files:
                    (folder / name).unlink()
