"""Judges evidence against the input as it was read."""
