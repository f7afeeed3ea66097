"""ISCAS .bench netlists."""

from circuitsat.formats.bench.reader import parse
from circuitsat.formats.bench.writer import render

__all__ = ["parse", "render"]
