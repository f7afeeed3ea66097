"""DIMACS CNF, both forms of WCNF, and their hybrid lines."""

from circuitsat.formats.dimacs.reader import parse

__all__ = ["parse"]
