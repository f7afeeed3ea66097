"""Constrained Boolean circuits, BC 1.0 and 1.1."""
