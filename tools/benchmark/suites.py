"""Suite lists: CSV files with the columns ``file,expected,depth,options``.

With the columns of ``Origin`` too, ``file`` is only a name, and the content comes from a clone.
"""

from __future__ import annotations

import argparse
import csv
import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tools.benchmark import BenchmarkError
from tools.benchmark.origins import Origin

EXPECTED = re.compile(r"|sat|unsat|error|optimum -?\d+")


@dataclass(frozen=True)
class Case:
    """One row of a suite."""

    suite: str
    path: Path
    expected: str = ""
    depth: int | None = None
    """The last frame of the shortest counterexample."""
    options: tuple[str, ...] = ()
    origin: Origin | None = None


@dataclass(frozen=True)
class Question:
    """The options that change which answers are right."""

    bound: int | None = None
    maxsat: bool = False
    tolerance: int | None = None
    target: str | None = None
    """The argument of ``--property``."""

    @classmethod
    def of(cls, arguments: Sequence[str]) -> Question:
        parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
        parser.add_argument("--bound", type=int)
        parser.add_argument("--maxsat", action="store_true")
        parser.add_argument("--tolerance", type=int)
        parser.add_argument("--property", dest="target")
        try:
            return cls(**vars(parser.parse_known_args(arguments)[0]))
        except argparse.ArgumentError as error:
            raise BenchmarkError(f"in the options '{shlex.join(arguments)}': {error}") from None

    @property
    def is_relaxed(self) -> bool:
        """Whether a model may violate constraints."""
        return self.maxsat or self.tolerance is not None


def split_words(text: str) -> tuple[str, ...]:
    """The words of a command line, by the shell's quoting rules. No shell ever sees them."""
    try:
        return tuple(shlex.split(text))
    except ValueError as error:
        raise BenchmarkError(f"cannot split '{text}': {str(error).lower()}") from None


def read_suite(path: Path) -> list[Case]:
    """Files from clones must have been copied by an earlier run of the runner."""
    return provided(listed(path), ())


def provided(cases: list[Case], clones: Sequence[Path]) -> list[Case]:
    """The same cases, once each has its file."""
    for clone in clones:
        if not clone.is_dir():
            raise BenchmarkError(f"--clone {clone}: no such folder")
    missing: defaultdict[str, list[str]] = defaultdict(list)
    for case in cases:
        if (origin := case.origin) and not (
            case.path.is_file() or origin.copy_to(case.path, clones)
        ):
            missing[f"https://github.com/{origin.repository} at {origin.commit}"].append(
                origin.path
            )
    if missing:
        lines = (
            f"\n  {where}: {len(paths)}, such as {paths[0]}" for where, paths in missing.items()
        )
        raise BenchmarkError(
            "files are missing; name a clone of each of these with --clone:" + "".join(lines)
        )
    return cases


def listed(path: Path) -> list[Case]:
    """The rows of a list, whose file names are relative to it."""
    with path.open(newline="", encoding="utf-8-sig", errors="surrogateescape") as stream:
        rows = csv.DictReader(stream, restval="")
        try:
            if "file" not in (rows.fieldnames or ()):
                raise BenchmarkError("expected the header file,expected,depth,options")
            return [_case(path, row) for row in rows]
        except (BenchmarkError, csv.Error) as error:
            raise BenchmarkError(f"{path}:{max(rows.line_num, 1)}: {error}") from None


def _case(suite: Path, row: dict[str, str]) -> Case:
    origin = Origin.of(row) if row.get("repository") else None
    path = origin.place(row["file"]) if origin else (suite.parent / row["file"]).resolve()
    expected, depth = row.get("expected", "").strip(), row.get("depth", "").strip()
    if None in row:
        raise BenchmarkError("too many columns; quote a field that holds a comma")
    if not (origin or path.is_file()):
        raise BenchmarkError(f"no such file: {path}")
    if not EXPECTED.fullmatch(expected):
        raise BenchmarkError(f"'{expected}' is not sat, unsat, error, 'optimum COST' or empty")
    if depth and not depth.isdecimal():
        raise BenchmarkError(f"the depth '{depth}' is not a frame number")
    options = split_words(row.get("options", ""))
    return Case(suite.stem, path, expected, int(depth) if depth else None, options, origin)


def select(cases: Sequence[Case], match: str, every: int, offset: int) -> list[Case]:
    """Of the cases in whose path the pattern occurs, every Nth."""
    try:
        pattern = re.compile(match)
    except re.error as error:
        raise BenchmarkError(f"--match '{match}': {error}") from None
    return [case for case in cases if pattern.search(_searched(case))][offset::every]


def _searched(case: Case) -> str:
    return f"{case.origin.repository}/{case.origin.path}" if case.origin else str(case.path)
