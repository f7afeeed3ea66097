"""What the stand-ins for the engines of SymbiYosys have in common.

It reads both streams as one, so every line that is not part of the answer starts with a ``c``.
"""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from typing import Any

from circuitsat.api.load import load
from circuitsat.api.solve import solve
from circuitsat.cli import display
from circuitsat.cli.arguments import search_options
from circuitsat.cli.solving import caveats
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import say, warn
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.pipeline.result import Result
from circuitsat.support.errors import InputError


def solved(
    arguments: argparse.Namespace, stop: Stop, question: Callable[[Design], dict[str, Any]]
) -> Result | None:
    """``None`` if the run has ended while the file was read."""
    started = time.monotonic()
    try:
        with stop.at_once(arguments.timeout):
            instance = load(arguments.file)
    except Stopped:
        return None
    if instance.format not in ("aag", "aig") or not isinstance(instance.problem, Design):
        raise InputError(f"{instance.name}: SymbiYosys gives AIGER, and this is {instance.format}")
    options = search_options(arguments) | question(instance.problem)
    if "property" not in options:
        warn(*instance.warnings)
    if arguments.timeout is not None:
        options["timeout"] = max(arguments.timeout - (time.monotonic() - started), 0)
    result = solve(instance, cancel=stop, **options)
    warn(*result.failures, *caveats(result))
    if result.status != Status.UNKNOWN:
        say(f"c {display.verdict(instance, result)}")
    return result


def witness_of(result: Result, path: str) -> str:
    """SymbiYosys drops empty lines, and would then take the first inputs for the latches.

    So a design without latches gets a line with one 0, if the map of SymbiYosys lies beside it.
    """
    trace = result._answer.trace
    is_from_sby = os.path.exists(os.path.splitext(path)[0] + ".ywa")
    if trace is not None and len(trace.initial) == 0 and is_from_sby:
        return result.witness.replace("\n\n", "\n0\n", 1)
    return result.witness
