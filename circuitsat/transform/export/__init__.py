"""Restates a problem for another solver, with the way back for its answer."""
