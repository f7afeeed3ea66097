"""``circuitsat.batch``: solves many files, here or on a cluster, and keeps their results."""
