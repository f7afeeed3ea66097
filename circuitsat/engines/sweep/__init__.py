"""Engine ``sweep``: merges equal nodes and latches for all later stages."""
