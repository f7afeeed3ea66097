"""Lowerings to and from hybrid constraints."""
