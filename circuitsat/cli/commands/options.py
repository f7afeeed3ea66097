"""List every key of --set, with its default.

examples:
  circuitsat options
  circuitsat options bcsls
"""

from __future__ import annotations

import argparse

from circuitsat.api.reports.options import listing
from circuitsat.support.terminal import emit


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stages", nargs="*", metavar="STAGE", help="list only these")


def run(arguments: argparse.Namespace) -> int:
    emit(listing(arguments.stages))
    return 0
