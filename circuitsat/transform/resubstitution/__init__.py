"""Shrinks an AIG by expressing gates in other signals nearby (Mishchenko and Brayton, 2006)."""
