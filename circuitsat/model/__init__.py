"""Representations of problems, advice and evidence."""
