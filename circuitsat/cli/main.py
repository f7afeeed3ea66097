"""The entry point: finds the subcommand, runs it, and turns errors into one line and a code."""

from __future__ import annotations

import argparse
import contextlib
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import circuitsat
from circuitsat.model.errors import CircuitSatError, UsageError

FAILURE = 1
BAD_USAGE = 2
INTERRUPTED = 130


def _command_names() -> list[str]:
    entries = os.listdir(os.path.join(os.path.dirname(__file__), "commands"))
    return sorted(e[:-3] for e in entries if e.endswith(".py") and not e.startswith("_"))


def build_parser(wanted: str | None = None) -> argparse.ArgumentParser:
    """Only the ``wanted`` command is imported, if there is one of that name."""
    parser = argparse.ArgumentParser(
        prog="circuitsat",
        description="A circuit-level SAT solver, bounded model checker and preprocessor.",
        epilog="Try: circuitsat pipeline design.aig --timeout 60",
    )
    parser.add_argument(
        "--version", action="version", version=f"circuitsat {circuitsat.__version__}"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    names = _command_names()
    for name in [wanted] if wanted in names else names:
        module = importlib.import_module(f"circuitsat.cli.commands.{name}")
        summary, _, details = (module.__doc__ or "").partition("\n")
        command = commands.add_parser(
            str(name),
            help=summary,
            description=summary,
            epilog=details.strip("\n"),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(words: Sequence[str]) -> int:
    from circuitsat.cli.streams import say  # after run() has set NumPy up

    try:
        arguments = build_parser(words[0] if words else None).parse_args(words)
        return int(arguments.run(arguments))
    except SystemExit as stop:
        return int(stop.code or 0)
    except CircuitSatError as error:
        say(f"circuitsat: {error}")
        return BAD_USAGE if isinstance(error, UsageError) else FAILURE
    except MemoryError:
        say("circuitsat: out of memory")
        return FAILURE
    except KeyboardInterrupt:
        say("circuitsat: interrupted")
        return INTERRUPTED


def run() -> NoReturn:
    """Start and stop quickly: no BLAS threads, no collection of import garbage, no teardown."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    code = main(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(code)
