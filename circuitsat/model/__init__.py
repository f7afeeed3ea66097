"""Representations of problems, answers and advice. Imports nothing else of circuitsat."""
