"""Solves many files, on local processes or a cluster, and keeps their results."""
