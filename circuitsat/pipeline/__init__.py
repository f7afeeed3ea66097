"""Recipes, scheduling, worker processes, and the check of every answer."""
