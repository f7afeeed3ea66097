from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """It has none."""
