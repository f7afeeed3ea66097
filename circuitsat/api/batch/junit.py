"""The results of a batch as JUnit XML, and in words."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Sequence
from xml.etree import ElementTree

from circuitsat.api.batch.results import ERROR, Record
from circuitsat.formats.text.faults import printable
from circuitsat.formats.traits import TRAITS
from circuitsat.model.evidence import Status

_WITH_PROPERTIES = [format for format, traits in TRAITS.items() if traits.has_properties]
_COUNTED = {"failure": "failures", "error": "errors", "skipped": "skipped"}


def is_bug(record: Record) -> bool:
    return record["status"] == Status.SAT and record["format"] in _WITH_PROPERTIES


def finding(record: Record) -> str:
    """What there is to say beyond the status; often nothing."""
    if record["status"] == ERROR:
        return str(record["error"])
    if len(record["properties"]) > 1:
        counts = Counter(entry["status"] for entry in record["properties"])
        return "properties " + ", ".join(f"{n} {status}" for status, n in sorted(counts.items()))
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
    share = record["seconds"] / len(record["properties"])
    return [
        record | entry | {"properties": [], "seconds": share, "case": _case_name(record, entry)}
        for entry in record["properties"]
    ]


def _case_name(record: Record, entry: Record) -> str:
    label = f" ({entry['name']})" if entry["name"] else ""
    return f"{record['file']}: b{entry['property']}{label}"


def render(records: Sequence[Record], expected: Collection[str] | None) -> str:
    """XML cannot hold control characters at all, so they are spelt out."""
    records = [case for record in records for case in _cases(record)]
    marks = [_mark(record, expected) for record in records]
    totals = {"name": "circuitsat", "tests": str(len(records))}
    totals |= {total: str(marks.count(mark)) for mark, total in _COUNTED.items()}
    totals["time"] = f"{sum(record['seconds'] for record in records):.3f}"
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals)
    for record, mark in zip(records, marks, strict=True):
        name, message = printable(record["file"]), printable(summary(record))
        folder = os.path.dirname(name) or "circuitsat"
        about = {"classname": folder, "name": printable(record["case"]), "file": name}
        case = ElementTree.SubElement(suite, "testcase", about, time=f"{record['seconds']:.3f}")
        if mark == "failure" and expected is not None:
            message += f"; expected {' or '.join(sorted(expected))}"
        if mark is not None:
            ElementTree.SubElement(case, mark, message=message).text = message
        witness = f"\nwitness: {printable(record['witness'])}" if record["witness"] else ""
        ElementTree.SubElement(case, "system-out").text = message + witness
        if warnings := [*record["warnings"], *record["failures"]]:
            ElementTree.SubElement(case, "system-err").text = "\n".join(map(printable, warnings))
    ElementTree.indent(root)
    body = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
