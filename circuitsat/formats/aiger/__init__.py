"""AIGER 1.9, ASCII and binary."""

from circuitsat.formats.aiger.reader import parse

__all__ = ["parse"]
