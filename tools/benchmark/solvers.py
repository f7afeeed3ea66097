"""The contestants: configurations of circuitsat, peers given as commands, and preset peers."""

from __future__ import annotations

import math
import re
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tools.benchmark import BenchmarkError, NotApplicableError, abc_program
from tools.benchmark.suites import Question, split_words

INPUTS = ("file", "cnf", "opb", "aig")
NUMBERS = ("seed", "timeout", "depth", "bound")
PLACEHOLDER = re.compile(r"\{([a-z]+)([+-]\d+(?:\.\d+)?)?\}")

ABC_SCRIPTS = {
    "bmc3": "read_aiger folded.aig; bmc3 -F {frames}",
    "bmcs": "&r folded.aig; &bmcs -g -F {frames}",
    "pdr": "read_aiger folded.aig; pdr",
    "pdr-all": "read_aiger folded.aig; pdr -a -T {seconds}",
    "sim3": "read_aiger folded.aig; sim3 -N {seed}",
    "cec": "&r folded.aig; &cec -m",
}
PRESETS = (*ABC_SCRIPTS, "kissat")


@dataclass(frozen=True)
class Solver:
    name: str
    words: tuple[str, ...]
    """A peer's command, or the extra arguments of circuitsat, with placeholders."""
    is_peer: bool = False
    preset: str | None = None
    preprocessed: bool = False
    """A peer that gets what ``circuitsat preprocess`` makes of the file."""

    @property
    def is_single_core(self) -> bool:
        return self.is_peer or bool(re.search(r"--jobs[ =]1( |$)", " ".join(self.words)))

    @property
    def placeholders(self) -> set[str]:
        return {found[1] for word in self.words for found in PLACEHOLDER.finditer(word)}


def configuration(text: str) -> Solver:
    """From ``NAME`` or ``NAME=ARGUMENTS``."""
    name, _, arguments = text.partition("=")
    if not name or name.startswith("-"):
        raise BenchmarkError(f"--config '{text}': write NAME=ARGUMENTS")
    return Solver(name, template(arguments, NUMBERS[:-1]))


def peer(text: str) -> Solver:
    """From ``NAME=COMMAND`` or the name of a preset."""
    name, _, command = text.partition("=")
    if text in ABC_SCRIPTS:
        return Solver(name, (abc_program(), "-s", "-q", ABC_SCRIPTS[name]), True, name)
    if text == "kissat":
        script = str(Path(__file__).with_name("kissat.py"))
        return Solver(name, (sys.executable, "-P", script, "{cnf}"), True, name)
    words = template(command, INPUTS + NUMBERS)
    if not name or not words:
        raise BenchmarkError(f"--peer '{text}': write NAME=COMMAND or one of {', '.join(PRESETS)}")
    if shutil.which(words[0]) is None:
        raise BenchmarkError(f"--peer {name}: cannot run '{words[0]}'")
    solver = Solver(name, words, True)
    if len(solver.placeholders & set(INPUTS)) != 1:
        raise BenchmarkError(f"--peer {name}: use one of {{file}}, {{cnf}}, {{opb}}, {{aig}}")
    return solver


def after_preprocessing(text: str) -> Solver:
    solver = peer(text)
    return replace(solver, name=f"pre+{solver.name}", preprocessed=True)


def abc_command(solver: Solver, question: Question, seed: int, limit: float) -> list[str]:
    """ABC counts frames from 1, takes 0 for no limit, and has seeds up to 1000."""
    frames = 0 if question.bound is None else question.bound + 1
    script = solver.words[-1].format(frames=frames, seed=seed % 1001, seconds=math.ceil(limit))
    return [*solver.words[:-1], script]


def template(text: str, allowed: Sequence[str]) -> tuple[str, ...]:
    """The words of ``text``, whose placeholders must be among the allowed ones."""
    for found in PLACEHOLDER.finditer(text):
        if found[1] not in allowed or (found[2] and found[1] in INPUTS):
            known = ", ".join(f"{{{name}}}" for name in allowed)
            raise BenchmarkError(f"unknown placeholder {found[0]} in '{text}'; there are {known}")
    return split_words(text)


def fill(words: Sequence[str], lookup: Callable[[str], Path | float | None]) -> list[str]:
    """Replace each placeholder, in one pass, so that a file's name is never read as one."""

    def value(found: re.Match[str]) -> str:
        item = lookup(found[1])
        if isinstance(item, Path):
            return str(item)
        if item is None:
            raise NotApplicableError(f"no {found[1]} is given")
        number = round(item + float(found[2]), 6) if found[2] else item
        if number < 0:
            raise NotApplicableError(f"{found[0]} is negative")
        return str(int(number) if number == int(number) else number)

    return [PLACEHOLDER.sub(value, word) for word in words]
