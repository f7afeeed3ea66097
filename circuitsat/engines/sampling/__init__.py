"""Uniform samples of a circuit's models."""
