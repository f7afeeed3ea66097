"""Proofs and refutations of justice properties, by many calls of IC3."""
