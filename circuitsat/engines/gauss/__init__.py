"""Engine ``gauss``: elimination on XORs, and information-set search among their solutions."""
