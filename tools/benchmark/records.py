"""The result of one run, and the JSON-lines file that keeps results."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from tools.benchmark import BenchmarkError
from tools.benchmark.suites import Question

SCHEMA = 1


@dataclass(frozen=True)
class Measurement:
    suite: str
    file: str
    options: str
    """The row's options and those of ``--options``, before placeholders are filled."""
    solver: str
    command: str
    """The solver's words, before placeholders are filled."""
    is_peer: bool
    seed: int
    limit: float
    expected: str = ""
    expected_depth: int | None = None
    question: Question = field(default_factory=Question)
    status: str = "skipped"
    """One of circuitsat's, or ``error`` (the input was refused), ``crash`` or ``skipped``."""
    seconds: float = 0.0
    memory_mb: float = 0.0
    depth: int | None = None
    cost: int | None = None
    checked: bool = False
    """Whether a model or trace was checked against the instance, and held."""
    wrong: str = ""
    """Why the answer is wrong, if it is."""
    note: str = ""
    """Why the run crashed or was skipped."""
    stats: dict[str, float] = field(default_factory=dict)
    engine: str = ""
    """The engine of circuitsat that answered."""

    @property
    def row(self) -> tuple[str, str, str]:
        return self.suite, self.file, self.options

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for two runs of which one can stand in for the other."""
        return *self.row, self.solver, self.command, self.seed, self.limit

    @property
    def is_optimisation(self) -> bool:
        return self.cost is not None and self.question.tolerance is None

    @property
    def is_solved(self) -> bool:
        """Whether the question got its final answer, rightly and in time."""
        if self.wrong or self.seconds > self.limit:
            return False
        if self.status == "sat":
            return not self.is_optimisation or (self.question.maxsat and self.cost == 0)
        return self.status in ("unsat", "optimum", "bounded", "error")


def load(path: Path) -> list[Measurement]:
    """The records of a file. A last line that an interruption cut short is left out."""
    records = []
    for number, line in enumerate(path.read_bytes().splitlines(keepends=True), 1):
        try:
            fields = json.loads(line)
            if (schema := fields.pop("schema")) != SCHEMA:
                raise BenchmarkError(f"{path}:{number}: schema {schema}, but {SCHEMA} is read")
            records.append(Measurement(**fields | {"question": Question(**fields["question"])}))
        except (ValueError, TypeError, KeyError, AttributeError):
            if line.endswith(b"\n") or not line.startswith(b'{"schema"'[: len(line)]):
                raise BenchmarkError(f"{path}:{number}: not a benchmark result") from None
    return records


def resume(path: Path) -> list[Measurement]:
    """The records so far, with the file made ready for ``append``."""
    path.touch()
    records, data = load(path), path.read_bytes()
    if data and not data.endswith(b"\n"):
        with path.open("ab") as stream:
            if len(records) > data.count(b"\n"):
                stream.write(b"\n")
            else:
                stream.truncate(data.rfind(b"\n") + 1)
    return records


def append(path: Path, record: Measurement) -> None:
    with path.open("a", encoding="utf-8") as stream:
        stream.write(json.dumps({"schema": SCHEMA, **asdict(record)}) + "\n")


def told_apart(records: list[Measurement]) -> list[Measurement]:
    """Renames runs that share a solver's name but not its command or limit: ``NAME#2``."""
    variants: dict[str, dict[tuple[str, float], int]] = {}
    renamed = []
    for record in records:
        seen = variants.setdefault(record.solver, {})
        number = seen.setdefault((record.command, record.limit), len(seen) + 1)
        renamed.append(replace(record, solver=record.solver + f"#{number}" * (number > 1)))
    return renamed
