"""Transforms between representations, each with a map that carries assignments back."""
