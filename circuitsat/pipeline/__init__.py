"""Recipes, the schedule of a worker, the hand-off, and runs for several properties."""
