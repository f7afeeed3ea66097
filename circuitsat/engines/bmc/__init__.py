"""Bounded model checking, which is what engine ``cdcl`` does on a design."""
