"""``circuitsat.verify``."""
