"""DIMACS CNF, both forms of WCNF, and their hybrid lines."""

from circuitsat.formats.dimacs.reader import parse
from circuitsat.formats.dimacs.writer import render

__all__ = ["parse", "render"]
