"""Engine ``cls``: continuous local search, as in FourierSAT, GradSAT and FastFourierSAT."""
