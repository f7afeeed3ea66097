"""What sweeping has done so far."""

from dataclasses import dataclass


@dataclass
class Tally:
    merged: int = 0
    sat_calls: int = 0
    refuted: int = 0
    undecided: int = 0
    """In the latest pass."""
