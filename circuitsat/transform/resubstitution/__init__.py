"""Shrinks an AIG by expressing gates in other signals nearby."""
