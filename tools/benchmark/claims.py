"""What a solver says that it found, read from its output. Nothing here is checked yet."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from tools.benchmark.suites import Question

STATUS_LINES = {"SATISFIABLE": "sat", "UNSATISFIABLE": "unsat", "OPTIMUM FOUND": "optimum"}


@dataclass(frozen=True)
class Claim:
    status: str = "unknown"
    depth: int | None = None
    cost: int | None = None
    answer: str | None = None
    """The model or trace, in the convention of the input's format."""
    stats: dict[str, float] = field(default_factory=dict)
    engine: str = ""
    failure: str = ""
    """What went wrong in a part of the solver, while the rest went on."""


def circuitsat_claim(report: Path, output: str) -> Claim | None:
    """From the file that ``--json`` wrote; ``None`` if there is no such report."""
    try:
        fields = json.loads(report.read_bytes())
    except (OSError, ValueError):
        return None
    stats: dict[str, float] = {}
    for stage in fields["stages"]:
        for key, value in {"seconds": stage["seconds"], **stage["stats"]}.items():
            if isinstance(value, int | float):
                name = f"{stage['name']}.{key}"
                stats[name] = stats.get(name, 0) + value
    if each := fields.get("properties"):
        stats["decided"] = sum(one["status"] in ("sat", "unsat") for one in each)
        stats["properties"] = len(each)
    failure = "; ".join(fields.get("failures", ()))
    engine = fields.get("engine") or ""
    claim = Claim(fields["status"], stats=stats, engine=engine, failure=failure)
    if claim.status not in ("sat", "optimum"):
        return claim
    return replace(claim, depth=fields["depth"], cost=fields["cost"], answer=output)


def peer_claim(output: str, question: Question) -> Claim | None:
    """From any output that the runner knows; ``None`` if it holds no verdict."""
    for reader in (_ubcsat, _competition, _witness, _one_word, _abc, _yalsat):
        if claim := reader(output, question):
            return claim
    return None


def _competition(output: str, question: Question) -> Claim | None:
    """The ``s``, ``o`` and ``v`` lines of the SAT, MaxSAT and pseudo-Boolean competitions."""
    found = re.search(r"(?m)^s (SATISFIABLE|UNSATISFIABLE|OPTIMUM FOUND)", output)
    if not found:
        return None
    status = STATUS_LINES[found[1]]
    if status == "unsat":
        # A peer that was not told of the relaxation has answered another question.
        return Claim("unknown" if question.is_relaxed else status)
    costs = re.findall(r"(?m)^o +(-?\d+)", output)
    # clasp prints each model that it improves on, and an `o` line after it.
    models = re.findall(r"(?m)(?:^v\b.*\n?(?:c(?! Answer).*\n)*)+", output)
    answer = f"{found[0]}\n{models[-1]}" if models else None
    return Claim(status, cost=int(costs[-1]) if costs else None, answer=answer)


def _witness(output: str, question: Question) -> Claim | None:
    """An AIGER witness."""
    found = re.search(r"(?m)^([012])\n[bj]\d", output)
    if not found:
        return None
    if found[1] == "1":
        return Claim("sat", answer=output[found.start() :])
    return Claim("unsat" if found[1] == "0" else "unknown")


def _one_word(output: str, question: Question) -> Claim | None:
    """A line that is just the verdict, as rIC3 prints it."""
    found = re.search(r"(?m)^(SAT|UNSAT|UNKNOWN)$", output)
    return Claim(found[1].lower()) if found else None


def _abc(output: str, question: Question) -> Claim | None:
    if found := re.search(r"All = (\d+)\. Proved = (\d+)\. Disproved = (\d+)", output):
        count, proved, failed = map(int, found.groups())
        status = "unknown" if proved + failed < count else "sat" if failed else "unsat"
        return Claim(status, stats={"decided": proved + failed, "properties": count})
    if found := re.search(r"was asserted in frame +(\d+)", output):
        return Claim("sat", depth=int(found[1]))
    if re.search("Networks are NOT EQUIVALENT", output):
        return Claim("sat")
    if re.search("Property proved|Networks are equivalent|Explored all reachable states", output):
        return Claim("unsat")
    if found := re.search(r"No output (?:asserted|failed) in (\d+) frames", output):
        cleared = question.bound is not None and int(found[1]) > question.bound
        return Claim("bounded" if cleared else "unknown")
    return Claim() if re.search("UNDECIDED|undecided|did not assert", output) else None


def _ubcsat(output: str, question: Question) -> Claim | None:
    """The reports ``-solve``, ``-r bestsol`` and ``-r stats``."""
    if not re.search(r"(?m)^# +(UBCSAT|Run ID \|)", output):
        return None
    numbers = re.findall(r"(?m)^(\w+) = (\d+(?:\.\d+)?) *$", output)
    stats = {name: float(number) for name, number in numbers}
    if found := re.search(r"# Solution found for -target 0\s+([-\d\s]+)", output):
        model = " ".join(found[1].split())
        return Claim("sat", answer=f"s SATISFIABLE\nv {model} 0\n", stats=stats)
    runs = re.findall(r"(?m)^\d+ [01] (\d+) ([01]+) *$", output)
    cost, bits = min(((int(cost), bits) for cost, bits in runs), default=(None, ""))
    if cost is None or (cost > 0 and not question.maxsat):
        return Claim(stats=stats)
    model = " ".join(str(v if bit == "1" else -v) for v, bit in enumerate(bits, 1))
    return Claim("sat", None, cost or None, f"s SATISFIABLE\nv {model} 0\n", stats)


def _yalsat(output: str, question: Question) -> Claim | None:
    """The fewest false clauses that YalSAT or TaSSAT saw. They print no model for it."""
    found = re.search(r"(?m)^c final minimum of (\d+) unsatisfied", output)
    return Claim("sat", cost=int(found[1])) if found and question.maxsat else None
