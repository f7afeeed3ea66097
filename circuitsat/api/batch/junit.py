"""The results of a batch as JUnit XML, and in words."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Sequence

from circuitsat.api.batch.results import ERROR, Record
from circuitsat.formats.answers.junit import Case, render_junit
from circuitsat.formats.traits import TRAITS
from circuitsat.model.evidence import Status

_WITH_PROPERTIES = [format for format, traits in TRAITS.items() if traits.has_properties]


def is_bug(record: Record) -> bool:
    return record["status"] == Status.SAT and record["format"] in _WITH_PROPERTIES


def finding(record: Record) -> str:
    """What there is to say beyond the status; often nothing."""
    if record["status"] == ERROR:
        return str(record["error"])
    if len(record["properties"]) > 1:
        counts = Counter(entry["status"] for entry in record["properties"])
        return "properties " + ", ".join(f"{n} {status}" for status, n in sorted(counts.items()))
    if is_bug(record) and record.get("loop") is not None:
        return f"property j{record['property']} fails in a loop from frame {record['loop']}"
    if is_bug(record):
        return f"property b{record['property']} fails in frame {record['depth']}"
    if record["cost"] is not None:
        return f"cost {record['cost']}"
    if record["depth"] is not None and record["status"] in (Status.BOUNDED, Status.UNKNOWN):
        return f"no counterexample in frames 0 to {record['depth']}"
    return ""


def summary(record: Record) -> str:
    return f"{record['status']}: {finding(record)}".removesuffix(": ")


def _mark(record: Record, expected: Collection[str] | None) -> str | None:
    """The element that says why a test did not pass."""
    if record["status"] == ERROR:
        return "error"
    if expected is not None:
        return None if record["status"] in expected else "failure"
    if is_bug(record):
        return "failure"
    return "skipped" if record["status"] == Status.UNKNOWN else None


def _cases(record: Record) -> list[Record]:
    """The record, or one like it for each of its properties. ``case`` is the name of the test."""
    if record["status"] == ERROR or not record["properties"]:
        return [record | {"case": record["file"]}]
    share, cases = record["seconds"] / len(record["properties"]), []
    for entry in record["properties"]:
        case = f"{record['file']}: {'j' if entry.get('is_justice') else 'b'}{entry['property']}"
        case += f" ({entry['name']})" if entry["name"] else ""
        cases.append(record | entry | {"properties": [], "seconds": share, "case": case})
    return cases


def render(records: Sequence[Record], expected: Collection[str] | None) -> str:
    return render_junit([_case(each, expected) for record in records for each in _cases(record)])


def _case(record: Record, expected: Collection[str] | None) -> Case:
    mark, message, file = _mark(record, expected), summary(record), record["file"]
    if mark == "failure" and expected is not None:
        message += f"; expected {' or '.join(sorted(expected))}"
    notes = record["witness"] or "", [*record["warnings"], *record["failures"]]
    group = os.path.dirname(file) or "circuitsat"
    return Case(group, record["case"], file, record["seconds"], mark, message, *notes)
