"""The entry point: finds the subcommand, runs it, and turns errors into one line and a code."""

from __future__ import annotations

import argparse
import contextlib
import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NoReturn

from circuitsat.cli.stopping import ending_signals
from circuitsat.support.errors import CircuitSatError, UsageError
from circuitsat.support.version import VERSION

FAILURE = 1
BAD_USAGE = 2
_SUMMARY = "A circuit-level SAT solver, model checker and preprocessor."
_EXAMPLES = """
examples:
  circuitsat verify fifo.sv --out results
  circuitsat pipeline design.aig --timeout 60 --vcd bug.vcd
  circuitsat check design.aig bug.aiw
  circuitsat miter golden.aig revised.aig
  AIGBMC="circuitsat aigbmc" sby design.sby

`circuitsat COMMAND --help` has each command's flags and examples.
"""


def _command_names() -> list[str]:
    entries = os.listdir(os.path.join(os.path.dirname(__file__), "commands"))
    return sorted(e[:-3] for e in entries if e.endswith(".py") and not e.startswith("_"))


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, epilog: str = "", **options: Any) -> None:
        options |= {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
        super().__init__(prog, description=description, epilog=epilog.strip("\n"), **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")

    def refuse(self, word: str) -> NoReturn:
        from circuitsat.support.options import unknown

        if not word.startswith("-"):
            self.error(f"unexpected argument {word!r}")
        raise unknown("flag", word.partition("=")[0], self._option_string_actions)


def _command(name: str) -> tuple[ModuleType, str, str]:
    """Its module, its summary, and the rest of its help."""
    module = importlib.import_module(f"circuitsat.cli.commands.{name}")
    summary, _, details = (module.__doc__ or "").partition("\n")
    return module, summary, details


def _run_command(name: str, words: Sequence[str]) -> int:
    module, summary, details = _command(name)
    parser = _Parser(f"circuitsat {name}", summary, details)
    module.configure(parser)
    arguments, rest = parser.parse_known_args(words)
    if rest and "--" not in words:  # Perhaps flags stand between the command's files.
        arguments, rest = parser.parse_known_intermixed_args(words)
    if rest:
        parser.refuse(rest[0])
    return int(module.run(arguments))


def _run_without_command(words: Sequence[str]) -> int:
    from circuitsat.api.files import makefile
    from circuitsat.support.options import unknown
    from circuitsat.support.terminal import emit

    if words and not words[0].startswith("-"):
        raise unknown("command", words[0], _command_names())
    parser = _Parser("circuitsat", _SUMMARY, _EXAMPLES)
    add = parser.add_argument
    add("--version", action="version", version=f"circuitsat {VERSION}")
    add("--makefile", action="store_true", help="print the path of the rules for GNU Make")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    if "--makefile" not in words and "--version" not in words:
        for name in _command_names():
            commands.add_parser(name, help=_command(name)[1], description="")
    if not parser.parse_args(words).makefile:
        parser.error(f"give a command: {', '.join(_command_names())}")
    emit(f"{makefile()}\n")
    return 0


def main(words: Sequence[str]) -> int:
    from circuitsat.support.terminal import say  # after run() has set NumPy up

    try:
        if words and words[0] in _command_names():
            return _run_command(words[0], words[1:])
        return _run_without_command(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    except CircuitSatError as error:
        say(f"circuitsat: {error}")
        return BAD_USAGE if isinstance(error, UsageError) else FAILURE
    except MemoryError:
        say("circuitsat: out of memory")
        return FAILURE
    except KeyboardInterrupt as stop:
        say("circuitsat: interrupted")
        return 128 + (stop.args[0] if stop.args else signal.SIGINT)


def _unwind(number: int, _: object) -> NoReturn:
    """End as Ctrl-C does, so that a half-written temporary file is removed."""
    raise KeyboardInterrupt(number)


def run() -> NoReturn:
    """Start and stop quickly: no BLAS threads, no collection of import garbage, no teardown."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # An import that is cut short would be noisy.
    importlib.import_module("circuitsat.support.terminal")
    for number in (signal.SIGINT, *ending_signals()):
        signal.signal(number, _unwind)
    code = main(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(code)
