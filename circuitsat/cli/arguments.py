"""The flags that say what to solve and how, shared by the commands that solve."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import Any

from circuitsat import Status
from circuitsat.api.files import FORMATS

EXIT_CODES = {Status.SAT: 10, Status.UNSAT: 20, Status.OPTIMUM: 30}
UNEXPECTED = 3
_WORKERS = "workers (default: the usable cores)"


def whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and int(text) >= least):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(text)

    return parse


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return number


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form stage.option=value")
    return key.strip(), value.strip()


def status_list(text: str) -> set[Status]:
    try:
        return {Status(word.strip().lower()) for word in text.split(",")}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of {', '.join(Status)}") from None


_PATH, _SWITCH = {"metavar": "PATH"}, {"action": "store_true"}
_COUNT = {"type": whole_number(0), "metavar": "N"}
_STATUSES = {"type": status_list, "metavar": "STATUS,..."}
# The settings and the help of the flags that several commands have.
_SHARED: dict[str, tuple[dict[str, Any], str]] = {
    "--format": ({"choices": FORMATS}, "the format of FILE, whatever it looks like"),
    "--bound": (_COUNT | {"metavar": "K"}, "look for a bug in frames 0 to K"),
    "--shortest": (_SWITCH, "go on until no shorter counterexample exists"),
    "--maxsat": (_SWITCH, "make every constraint of an unweighted file soft"),
    "--tolerance": (_COUNT, "accept N violated constraints"),
    "--expect": (_STATUSES, "exit with 0 for these statuses and with 3 for any other"),
    "--reuse": ({"metavar": "DIR"}, "keep invariants and traces there, and try them first"),
    "--json": (_PATH, "write a report"),
    "--vcd": (_PATH, "write the counterexample as a waveform"),
    "--symbols": ({"metavar": "MAP"}, "name the signals by a map of Yosys's write_aiger"),
    "--plot": (_PATH, "draw the engines' progress: .png, .svg or .pdf"),
}


def add_flags(add: Callable[..., object], *flags: str) -> None:
    for flag in flags:
        settings, meaning = _SHARED[flag]
        add(flag, help=meaning, **settings)


def add_solving_flags(
    parser: argparse.ArgumentParser,
    *,
    all_properties: bool = False,
    formulas: bool = True,
    jobs: str = _WORKERS,
) -> None:
    """``jobs`` is the help of that flag."""
    add = parser.add_argument_group("the question").add_argument
    add_flags(add, "--bound")
    add("--property", metavar="N|NAME", help="check only this one; jN is a justice property")
    add_flags(add, "--shortest")
    if all_properties:
        add("--all-properties", action="store_true", help="give a verdict for each property")
    parser.set_defaults(maxsat=False, tolerance=None, all_properties=False)
    if formulas:
        add_flags(add, "--maxsat", "--tolerance")
    add_flags(add, "--expect")
    add_search_flags(parser, jobs)


def add_search_flags(parser: argparse.ArgumentParser, jobs: str = _WORKERS) -> None:
    add = parser.add_argument_group("the search").add_argument
    add("--timeout", type=seconds, metavar="S", help="give up after S seconds")
    add("--memory", type=whole_number(1), metavar="MB", help="stop a worker that grows past this")
    add("--jobs", type=whole_number(1), metavar="N", help=jobs)
    add("--cluster", metavar="ADDRESS", help="run on the Dask scheduler at this address")
    add("--seed", type=whole_number(0), default=0, metavar="N", help="random seed (default: 0)")
    add("--recipe", default="default", metavar="NAME|FILE", help="a built-in or TOML recipe")
    add("--engines", metavar="A,B", help="run just these engines")
    form, meaning = "STAGE.OPTION=VALUE", "set an option; `circuitsat options` lists them"
    add("--set", type=_setting, action="append", default=[], metavar=form, help=meaning)


def add_output_flags(parser: argparse.ArgumentParser, *, one_file: bool) -> None:
    """A map of names belongs to one input file."""
    add = parser.add_argument_group("the output").add_argument
    add("--witness", metavar="PATH", help="also write the answer to this file")
    add_flags(add, "--json")
    parser.set_defaults(symbols=None)
    add("--proof", metavar="PATH", help="for unsat: a circuit's certificate, or DRAT for plain CNF")
    add_flags(add, "--vcd", *["--symbols"] * one_file, "--plot")
    add_verbosity_flags(parser)


def add_verbosity_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("-q", "--quiet", action="store_true", help="print only the answer and errors")
    add("-v", "--verbose", action="store_true", help="print every statistic")


def picked(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """These flags, as keyword arguments of the same names."""
    return {name: getattr(arguments, name) for name in names}


def solving_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of ``solve``."""
    names = ("bound", "property", "maxsat", "tolerance", "all_properties", "shortest")
    return picked(arguments, *names) | search_options(arguments)


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("timeout", "memory", "jobs", "cluster", "seed", "recipe", "engines")
    return picked(arguments, *names) | {"options": dict(arguments.set)}


def exit_code(status: Status, expected: set[Status] | None) -> int:
    if expected is None:
        return EXIT_CODES.get(status, 0)
    return 0 if status in expected else UNEXPECTED
