"""Engine ``induction``: k-induction, which proves a design safe at every depth."""
