"""Engine ``bcsls``: justification-based local search on the circuit."""
