"""The exact side of MaxSAT, which engine ``cdcl`` runs on weighted formulas."""

from circuitsat.engines._maxsat.engine import ExactMaxSat

__all__ = ["ExactMaxSat"]
