"""``circuitsat.sample``."""
