"""Recovers the gates, parities and at-most-one groups that a CNF encodes."""
