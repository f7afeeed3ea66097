"""JUnit XML."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from circuitsat.support.text import printable

_COUNTED = {"failure": "failures", "error": "errors", "skipped": "skipped"}


class Case(NamedTuple):
    group: str
    name: str
    file: str
    seconds: float
    mark: str | None
    """The element that says why it did not pass."""
    message: str
    witness: str = ""
    warnings: Sequence[str] = ()
    line: int | None = None


def render_junit(cases: Sequence[Case]) -> str:
    """XML cannot hold control characters at all, so they are spelt out."""
    marks = [case.mark for case in cases]
    totals = {"name": "circuitsat", "tests": str(len(cases))}
    totals |= {total: str(marks.count(mark)) for mark, total in _COUNTED.items()}
    totals["time"] = f"{sum(case.seconds for case in cases):.3f}"
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals)
    for case in cases:
        about = {"classname": case.group, "name": case.name, "file": case.file}
        about |= {} if case.line is None else {"line": str(case.line)}
        about = {key: printable(text) for key, text in about.items()}
        element = ElementTree.SubElement(suite, "testcase", about, time=f"{case.seconds:.3f}")
        message = printable(case.message)
        if case.mark is not None:
            ElementTree.SubElement(element, case.mark, message=message).text = message
        witness = f"\nwitness: {printable(case.witness)}" if case.witness else ""
        ElementTree.SubElement(element, "system-out").text = message + witness
        if case.warnings:
            warnings = "\n".join(map(printable, case.warnings))
            ElementTree.SubElement(element, "system-err").text = warnings
    ElementTree.indent(root)
    body = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
