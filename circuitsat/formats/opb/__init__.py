"""OPB, the format of the pseudo-Boolean competitions."""

from circuitsat.formats.opb.reader import parse
from circuitsat.formats.opb.writer import render

__all__ = ["parse", "render"]
