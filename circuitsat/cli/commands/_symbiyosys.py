"""What the stand-ins for the engines of SymbiYosys have in common.

It reads both streams as one, so every line that is not part of the answer starts with a ``c``.
"""

from __future__ import annotations

import argparse
import time
from typing import Any

from circuitsat import Result, Status
from circuitsat.api.load import load
from circuitsat.api.reports.symbiyosys import asked_for
from circuitsat.api.reports.wording import caveats, verdict
from circuitsat.api.solve import solve
from circuitsat.cli.arguments import search_options
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.support.terminal import say, warn


def solved(arguments: argparse.Namespace, stop: Stop, **options: Any) -> Result | None:
    """``None`` if the run has ended while the file was read."""
    started = time.monotonic()
    try:
        with stop.at_once(arguments.timeout):
            instance = load(arguments.file)
    except Stopped:
        return None
    options |= search_options(arguments)
    options["property"] = asked_for(instance, getattr(arguments, "modes", None))
    if options["property"] is None:
        warn(*instance.warnings)
    if arguments.timeout is not None:
        options["timeout"] = max(arguments.timeout - (time.monotonic() - started), 0)
    result = solve(instance, cancel=stop, **options)
    warn(*result.failures, *caveats(result))
    if result.status != Status.UNKNOWN:
        say(f"c {verdict(result)}")
    return result
