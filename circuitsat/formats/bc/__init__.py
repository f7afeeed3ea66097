"""Constrained Boolean circuits, BC 1.0 and 1.1."""

from circuitsat.formats.bc.reader import parse
from circuitsat.formats.bc.writer import render

__all__ = ["parse", "render"]
