"""The default limits of sweeping. Options import this, so it loads no kernel."""

CONFLICTS = 200
"""For each proof in a first pass."""
DEPTH = 2
"""Of the deepest induction that proves signals equal."""
