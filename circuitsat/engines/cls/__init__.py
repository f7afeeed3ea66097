"""Continuous local search on hybrid constraints: FourierSAT, GradSAT and FastFourierSAT."""
