"""Gaussian elimination on the hard XORs of a hybrid problem."""
