"""Gaussian elimination on a problem's XORs, and information-set search among their solutions."""
