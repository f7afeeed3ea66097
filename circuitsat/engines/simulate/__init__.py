"""Engine ``simulate``: bit-parallel random simulation."""
