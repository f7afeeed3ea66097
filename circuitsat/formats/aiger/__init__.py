"""AIGER 1.9, ASCII and binary."""

from circuitsat.formats.aiger.reader import parse
from circuitsat.formats.aiger.writer import render

__all__ = ["parse", "render"]
